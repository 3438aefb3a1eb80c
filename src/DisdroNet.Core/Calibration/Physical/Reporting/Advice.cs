using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Calibration.Physical.Screening;
using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Physical.Reporting;

/// <summary>Says why a verdict is no better, and what would improve it, and what a result had to assume.</summary>
internal static class Advice
{
    public const string NoDrops = "The sensor has reported no drops. Upload its peaks or spectra from a time of rain.";
    public const string NoReference = "There is nothing to calibrate against. Upload tips, extinction or reflectivity from the same rain as the drops, or name peers.";
    public const string LostRecords = "Many spectra are missing in the rain, and the readings of their time were left out. Check the logger and its link.";

    public const string UnknownSpread =
        "The sensor's spread is not stated, so the bands of Dm and Z allow for any face, from an even one to one with a weak rim. "
        + "Measure it with a drip test (disdronet spread), and state it as sensor.spread.";

    public const string NoWind = "No wind was measured, so the level is the gauge's, with whatever it loses in wind. A weather series would show that loss.";

    public const string OneStorm = "All the rain is of one storm, and the band is for that storm. Real sensors read some 3% larger or smaller in others.";

    // These choose only which advice is given, and are judgements.
    private const double AmpleRainM = 20e-3;
    private const double NarrowSigmaOfLogSize = 0.12;
    private const double LargeMismatch = 0.06;
    private const double UnrelatedMismatch = 0.2;
    private const double LargeStorms = 0.05;
    private const int FewStorms = 4;
    private const double LooseScale = 0.07;
    private const double HighThresholdM = 0.6e-3;
    private const double LargeDropM = 3e-3;

    /// <summary>One standard deviation of ln D for a fit that did not converge. It is enough to keep the verdict weak.</summary>
    private const double UnconvergedSigma = 0.1;

    public static string FarClock { get; } =
        $"Only readings within {Wording.Duration(RainWindow.Margin)} of the rain are used. "
        + "If a laser's or a radar's clock is further out than that, as with a wrong time zone, correct its times.";

    public static bool IsAssumption(string reason) => reason is UnknownSpread or NoWind or OneStorm;

    public static List<string> TooLittle(List<Collocation> collocations, List<Flag> flags)
    {
        var references = string.Join(" or the ", collocations.Select(collocation => collocation.Reference.Name));
        return
        [
            flags.Exists(flag => flag.Kind == FlagKind.Frost) ? "Too little is left once frost and snow are taken out."
            : flags.Count > 0 && collocations.Exists(collocation => collocation.IsUsable) ? "Too little rain is left once the faults are taken out."
            : $"The sensor and the {references} have recorded too little rain at the same time.",
            "A first calibration needs a few millimetres that both have seen, and a good one about 10 mm. "
            + "If more has fallen, check the clocks and the uploads.",
            .. ClockHint(collocations.Exists(collocation => collocation.Reference is SampledReference)),
        ];
    }

    public static List<string> ForWideBand(Fit fit, CalibrationCurve curve, double rainM, IEnumerable<Allowance> allowances, IReadOnlyList<Flag> flags)
    {
        List<string> causes =
            [.. allowances.Select(allowance => allowance.Reason).Distinct(), .. OfRain(fit, rainM), .. fit.References.SelectMany(OfReference), .. OfSensor(fit)];
        if (fit.References is [{ Reference: GaugeReference }])
        {
            causes.Add("The gauge is the only reference. An extinction meter would fix the exponent with much less rain.");
        }

        return
        [
            $"Drop size is uncertain by up to {Wording.Percent(curve.WidestHalfWidth)} between 0.5 and 4 mm.",
            .. causes.Count > 0 ? causes : ["More rain, of both small and large drops, will narrow the band."],
            .. ClockHint(fit.References.Exists(beside => beside.Reference is SampledReference { IsShared: false }
                && (beside.Agreement.Mismatch > UnrelatedMismatch || flags.Any(flag => flag.Kind == FlagKind.ReferencesDisagree)))),
        ];
    }

    public static Allowance[] ForStop(StopReason reason) => reason == StopReason.Converged ? [] :
    [
        new(UnconvergedSigma, $"The fit did not converge: {(reason == StopReason.StepLimit ? "it was still moving at its last step" : "no step improved it")}. "
            + "The instruments may have seen different rain. Check their clocks, units and columns."),
    ];

    /// <summary>What even a calibrated result rests on without having seen it.</summary>
    public static IEnumerable<string> Assumptions(Fit fit)
    {
        if (fit.Problem is { Spread.Stated: false, ReportsSizes: false })
        {
            yield return UnknownSpread;
        }

        if (fit is { Problem.ReportsSizes: false, References: [{ Conditions.Groups.StormCount: 1 }, ..] })
        {
            yield return OneStorm;
        }

        if (fit.References[0] is { Reference: GaugeReference, Collocation.HasWind: false })
        {
            yield return NoWind;
        }
    }

    private static string[] ClockHint(bool mayApply) => mayApply ? [FarClock] : [];

    private static IEnumerable<string> OfRain(Fit fit, double rainM)
    {
        if (rainM < AmpleRainM)
        {
            yield return $"Only {Wording.Millimetres(rainM)} of rain could be used. More will narrow the band.";
        }

        var sizes = Numeric.FromNeighbours(fit.References[0].Rain.LogSizes);
        if (Math.Sqrt(Numeric.Variance(sizes)) < NarrowSigmaOfLogSize)
        {
            yield return "The drops have been much the same size throughout. The exponent needs both fine rain and rain of large drops.";
        }
    }

    private static IEnumerable<string> OfReference(ReferenceFit beside, int rank)
    {
        var (reference, agreement) = (beside.Reference, beside.Agreement);
        if (reference.IsShared)
        {
            yield return $"The {reference.Name} stands {Wording.Number(Math.Round(reference.DistanceM))} m away, in somewhat different rain. "
                + "A nearer one would help.";
        }
        else if (agreement.Mismatch > LargeMismatch)
        {
            yield return $"The {reference.Name} and the sensor differ by about {Wording.Percent(agreement.Mismatch)} from time to time, beyond chance. "
                + "Check their siting, their clocks and their shelter from wind.";
        }

        if (rank == 0 && agreement.Storms > LargeStorms && beside.Conditions.Groups.StormCount is < FewStorms and var storms)
        {
            yield return $"Such instruments differ by about {Wording.Percent(agreement.Storms)} from storm to storm, "
                + $"and {(storms == 1 ? "only one storm has" : $"only {storms} storms have")} been seen. More will narrow the band.";
        }

        if (rank == 0 && reference is ExtinctionReference { IsEfficiencyStated: false })
        {
            yield return "The extinction efficiency is unknown. State it, or add a rain gauge.";
        }
        else if (rank == 0 && reference.ScaleUncertainty > LooseScale)
        {
            yield return $"The {reference.Name}'s scale is known only to {Wording.Percent(reference.ScaleUncertainty)}. "
                + "A well-calibrated rain gauge would help.";
        }
    }

    private static IEnumerable<string> OfSensor(Fit fit)
    {
        var (smallest, largest) = Band.MeasuredSizes(fit);
        if (smallest > HighThresholdM)
        {
            yield return $"The sensor reports no drops below about {Wording.Millimetres(smallest)}. A lower threshold or more gain would help.";
        }

        if (largest < LargeDropM)
        {
            yield return fit.Problem.Bins.HasSaturated
                ? $"Drops above about {Wording.Millimetres(largest)} reach full scale. Less gain would help."
                : $"Hardly any drops above {Wording.Millimetres(largest)} have fallen. A heavy shower would help.";
        }
    }
}
