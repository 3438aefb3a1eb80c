using DisdroNet.Core.Calibration.Physical.Fitting;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>
/// Holds each further reference's stated scale against the one that the first reference implies. The exponent comes from how the ratios
/// change with drop size, which no scale error touches, so a wrong scale shows up instead of bending the law.
/// </summary>
internal sealed class ScaleCheck
{
    /// <summary>Beyond this many standard deviations a stated scale is trusted less, and beyond the next not at all.</summary>
    private const double SuspectSigmas = 2;
    private const double WrongSigmas = 3.3;

    // What an extinction meter's optics allow, with some room for its scale error.
    private const double LeastEfficiency = 0.8;
    private const double GreatestEfficiency = 2.3;

    /// <summary>A gauge that a second instrument has failed to bear out is trusted no better than this.</summary>
    private const double UnconfirmedScale = 0.04;

    /// <summary>One standard deviation of ln D where nothing bears out the reference that sets the level. It keeps the verdict weak.</summary>
    private const double UncheckedSigma = 0.05;
    private const int FewestTips = 15;

    /// <param name="free">A fit in which only the first reference sets the level.</param>
    public ScaleCheck(Fit free)
    {
        Collocations = [.. free.Collocations];
        for (var i = 1; i < Collocations.Count; i++)
        {
            Check(free, i);
        }

        if (Collocations[0] is { Reference: GaugeReference gauge } first && first.Total < FewestTips * gauge.Tips.QuantumM)
        {
            Doubts.Add(new Doubt(UncheckedSigma, $"It takes {FewestTips} tips to show how well the gauge agrees with the sensor."));
        }

        if (Collocations is [{ Reference: ExtinctionReference { IsEfficiencyStated: true } }])
        {
            Doubts.Add(new Doubt(UncheckedSigma, "No second reference checks the extinction meter's stated efficiency. A rain gauge would."));
        }
    }

    /// <summary>The collocations, each with the scale uncertainty that it has earned.</summary>
    public List<Collocation> Collocations { get; }

    public List<Flag> Flags { get; } = [];

    public List<Doubt> Doubts { get; } = [];

    /// <summary>The extinction efficiency that the first reference implies.</summary>
    public Estimate? Efficiency { get; private set; }

    private void Check(Fit free, int index)
    {
        var (collocation, parameter) = (Collocations[index], Parameter.Of(index, Flaw.Scale));
        var (reference, logScale, sigma) = (collocation.Reference, free.Values[parameter], free.SigmaOf(parameter));
        var sigmas = Math.Abs(logScale) / Numeric.Hypot(sigma, Priors.ScaleSigma(free.Conditions[index], reference.ScaleUncertainty));
        var isWrong = sigmas > WrongSigmas;
        Collocations[index] = collocation with
        {
            ScaleUncertainty = isWrong ? Screening.FreeScale : sigmas > SuspectSigmas ? Math.Abs(logScale) : reference.ScaleUncertainty,
        };

        var efficiency = reference is ExtinctionReference meter ? meter.EfficiencyGiven(logScale, sigma) : (Estimate?)null;
        Efficiency ??= efficiency;
        if (isWrong)
        {
            Report(free.Conditions[index].Residuals, logScale, efficiency);
        }
    }

    private void Report(Residuals residuals, double logScale, Estimate? efficiency)
    {
        var collocation = residuals.Collocation;
        var (first, name) = (Collocations[0].Reference.Name, collocation.Reference.Name);
        var seen = efficiency is { Value: var value }
            ? $"By the {first}, the extinction efficiency is {Wording.Number(value)}"
            : $"By the {first}, the {name} reads {Wording.Percent(Math.Exp(logScale))} of what it should";
        var detail = $"{seen}, which the settings do not allow. The {name}'s scale was not used; check the settings of both.";
        Flags.Add(new Flag(FlagKind.ReferencesDisagree, collocation.Span, detail));
        Collocations[0] = Collocations[0] with { ScaleUncertainty = Math.Max(Collocations[0].ScaleUncertainty, UnconfirmedScale) };

        // A receiver's aperture explains any efficiency from 1 to 2, and radars are often miscalibrated. Otherwise either instrument may be wrong.
        if (efficiency is { Value: < LeastEfficiency or > GreatestEfficiency } || (efficiency is null && Collocations[0].Reference is not GaugeReference))
        {
            Doubts.Add(new Doubt(
                Math.Abs(logScale) / residuals.Moments.MeanPower / CalibrationCurve.BandSigmas,
                $"The {first} and the {name} disagree, and either may be wrong. Check their units and constants, and the sensor's area."));
        }
    }
}
