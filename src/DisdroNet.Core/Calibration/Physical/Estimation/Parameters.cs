using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>
/// Every parameter of the fit, with its prior and its effect. docs/estimator.md has them as a table.
/// To add one, describe it here and put it in <see cref="All"/>.
/// </summary>
internal static class Parameters
{
    /// <summary>Beyond this range of ln x about the pivot, some 0.4 to 5 mm, the curve runs straight on log-log axes.</summary>
    private const double BendsFrom = -5, BendsTo = 3.5;

    /// <summary>A response to momentum bends more at large sizes: by this share for each unit of ln x. From Gunn and Kinzer (1949).</summary>
    private const double BendGrowth = 1.0 / 15;

    // A crest that follows momentum grows faster than the drop's volume, so its γ is at most this. From γ = 1 up only a compressing
    // amplifier bends the curve that way, which is less likely. The chances were tried in tests/bench accuracy.
    private const double MomentumExponent = 0.88, ChanceOfBend = 0.26, ChanceOfBendAtOne = 0.08;

    /// <summary>No scale is known better than this. A judgement.</summary>
    private const double FinestScale = 0.003;

    // How each error of a reference grows with its mismatch. Tried on real instruments in tests/bench real.
    private const double ScalePerMismatch = 0.5, SizeBiasPerMismatch = 3, CurvedBiasPerMismatch = 5;

    // How they grow with a neighbour's distance d in km, as √d and as d. Tried in tests/bench neighbours.
    private const double ScaleAtOneKm = 0.05, SizeBiasAtOneKm = 0.15, SizeBiasPerKm = 0.9;

    // Drops leave a window with a film that drains, and with beads that must evaporate. Judgements; tests/bench flaws tries other times.
    private static readonly TimeSpan FilmDrains = TimeSpan.FromMinutes(8), BeadsDry = TimeSpan.FromMinutes(30);

    /// <summary>ln(D / 1 mm) at the pivot. All but free about 1.5 mm, a usual median of the water.</summary>
    public static Prior SizePrior { get; } = Prior.Normal(0.4, 1);

    public static SensorParameter Size { get; } = new("size", _ => SizePrior) { Curve = _ => 1 };

    /// <summary>γ.</summary>
    public static SensorParameter Exponent { get; } = new("exponent", problem => ExponentPrior(problem.ReportsSizes))
    {
        Curve = u => u / 3,
        Evidence = Evidence.Neighbours,
    };

    /// <summary>κ.</summary>
    public static SensorParameter Bend { get; } = new("bend", problem =>
        BendPrior(problem.ReportsSizes, problem.RoughExponent) is var prior && problem.IsBendFree ? Prior.Normal(0, prior.Sigma) : prior)
    {
        Curve = BendAt,
        Evidence = Evidence.Neighbours,
    };

    /// <summary>The variance of the spread, as a multiple of the stated or assumed one.</summary>
    public static SensorParameter Spread { get; } =
        new("spread", problem => problem.Spread.Value > 0 ? Prior.Normal(1, problem.Spread.VarianceUncertainty) : null)
        {
            Factor = rain => Numeric.Scaled(rain.SpreadExcesses, -1),
        };

    /// <summary>ln of the gain at the end of the data over that at their start, once screening has found a drift. All but free.</summary>
    public static SensorParameter Drift { get; } = new("drift", problem => problem.AllowsDrift ? Prior.Normal(0, 0.5) : null)
    {
        Factor = rain => rain.AsGain(Numeric.Scaled(rain.Ages, -1)),
        Evidence = Evidence.OwnBlock,
    };

    /// <summary>The change of ln gain for each kelvin: tenths of a percent for a ceramic, and more under a plastic cover. A judgement.</summary>
    public static SensorParameter Temperature { get; } = new("temperature", problem =>
        problem.Collocations[0].HasTemperature ? Prior.ZeroOr(new Possibility(problem.ReportsSizes ? 0.1 : 0.4, 0, 0.015)) : null)
    {
        Factor = rain => rain.AsGain(Numeric.Less(rain.TemperaturesC, rain.ReferenceTemperatureC)),
        Evidence = Evidence.OwnBlock,
    };

    /// <summary>ln of the gain of a flooded face over that of a dry one. Water damps, so it is negative. Tried in <c>tests/bench flaws</c>.</summary>
    /// <remarks>A neighbour's rain differs too much to show it, or a wet window.</remarks>
    public static SensorParameter Film { get; } = new("water film", problem =>
        problem.ReportsSizes || problem.Collocations[0].Reference.IsShared ? null : Prior.ZeroOr(new Possibility(0.1, -0.25, 0.11)))
    {
        Factor = rain => rain.AsGain(Numeric.Less(rain.Wetness, rain.ReferenceWetness)),
        Evidence = Evidence.Neighbours,
    };

    /// <summary>ln of the reference's scale: as stated, and looser for a mismatch and for a neighbour's distance.</summary>
    public static ReferenceParameter Scale { get; } =
        new("scale", (collocation, agreement) => Prior.Normal(0, ScaleSigma(collocation.Reference, collocation.ScaleUncertainty, agreement)))
        {
            Factor = rain => Numeric.Tabulate(rain.Count, _ => 1),
        };

    /// <summary>A scale error that follows a power of drop size. It is what the exponent can be mistaken for.</summary>
    public static ReferenceParameter SizeBias { get; } = new("size-dependent bias", (collocation, agreement) =>
        Prior.Normal(0, Numeric.Hypot(collocation.Reference.SizeBiasUncertainty, SizeBiasPerMismatch * agreement.Mismatch, Sorting(collocation))))
    {
        Factor = rain => rain.SizeAnomalies,
    };

    /// <summary>A scale error that is the same for small and for large drops, but not between. It is what the bend can be mistaken for.</summary>
    public static ReferenceParameter CurvedBias { get; } = new("curved bias", (collocation, agreement) =>
        Prior.Normal(0, Numeric.Hypot(2 * collocation.Reference.SizeBiasUncertainty, CurvedBiasPerMismatch * agreement.Mismatch, Sorting(collocation))))
    {
        Factor = rain => Numeric.Times(rain.SizeAnomalies, rain.SizeAnomalies),
    };

    /// <summary>A scale error that follows the rain rate, as a bucket's does. It is what a water film can be mistaken for. A judgement.</summary>
    public static ReferenceParameter RateBias { get; } =
        new("rate-dependent bias", (collocation, agreement) => Prior.Normal(0, Numeric.Hypot(0.025, SizeBiasPerMismatch * agreement.Mismatch, Sorting(collocation))))
        {
            Factor = rain => Numeric.Less(rain.Wetness, rain.ReferenceWetness),
        };

    /// <summary>The change of ln(reference / sensor) for each m/s. Gauges lose 1 to 2%, and sensors feel wind too, so it has no sign.</summary>
    public static ReferenceParameter Wind { get; } =
        new("wind", (collocation, _) => collocation.HasWind ? Prior.ZeroOr(new Possibility(0.7, 0, 0.018)) : null)
        {
            Factor = rain => rain.WindsMPerS,
            Evidence = Evidence.OwnBlock,
        };

    /// <summary>How that change goes with ln D, since wind carries small drops farther. Tried in <c>tests/bench flaws</c>.</summary>
    public static ReferenceParameter WindBySize { get; } = new("wind by size", (collocation, _) => collocation.HasWind ? Prior.Normal(0, 0.025) : null)
    {
        Factor = rain => Numeric.Times(rain.WindsMPerS, rain.SizeAnomalies),
        Evidence = Evidence.Neighbours,
    };

    /// <summary>The error of the clear-air level, in standard deviations of what <see cref="ClearAir"/> allows.</summary>
    public static ReferenceParameter Background { get; } =
        new("background", (collocation, _) => collocation.Reference is SampledReference ? Prior.Normal(0, 1) : null)
        {
            Offset = rain => rain.ByBlock(block => block.Reading.BackgroundUncertainty),
            Evidence = Evidence.Neighbours,
            IsHeldInScreening = true,
        };

    /// <summary>The extinction of the water on a window, as a share of the recent rain's. Tried in <c>tests/bench flaws</c>.</summary>
    public static ReferenceParameter WetWindow { get; } =
        new("wet window", (collocation, _) =>
            collocation.Reference is ExtinctionReference { IsShared: false } ? Prior.ZeroOr(new Possibility(0.12, 0.2, 0.2)) : null)
        {
            Offset = rain => Numeric.Scaled(Numeric.Plus(rain.Lingering(FilmDrains), rain.Lingering(BeadsDry), 1), 0.5),
            Evidence = Evidence.OwnBlock,
        };

    /// <summary>ln of the error in the estimate of drops below the threshold. This and the next three were tried in <c>tests/bench faults</c>.</summary>
    public static ReferenceParameter Undetected { get; } = new("undetected drops", (_, _) => Prior.Normal(0, 0.9))
    {
        Factor = rain => rain.UndetectedShares,
        Evidence = Evidence.Neighbours,
    };

    /// <summary>How that error goes with ln D.</summary>
    public static ReferenceParameter UndetectedBySize { get; } = new("undetected drops by size", (_, _) => Prior.Normal(0, 1.5))
    {
        Factor = rain => Numeric.Times(rain.UndetectedShares, rain.SizeAnomalies),
    };

    /// <summary>ln of the error in the estimate of clipped peaks.</summary>
    public static ReferenceParameter Clipped { get; } = new("clipped peaks", (_, _) => Prior.Normal(0, 0.4))
    {
        Factor = rain => rain.ClippedShares,
        Evidence = Evidence.Neighbours,
    };

    /// <summary>How that error goes with ln D.</summary>
    public static ReferenceParameter ClippedBySize { get; } = new("clipped peaks by size", (_, _) => Prior.Normal(0, 1.2))
    {
        Factor = rain => Numeric.Times(rain.ClippedShares, rain.SizeAnomalies),
    };

    /// <summary>The error of the correction for a swinging bucket, in standard deviations of what <see cref="TipSeries"/> allows.</summary>
    public static ReferenceParameter TippingLoss { get; } =
        new("tipping loss", (collocation, _) => collocation.Reference is GaugeReference ? Prior.Normal(0, 1) : null)
        {
            Factor = rain => rain.ByBlock(block => block.Reading.LossUncertainty / block.Reading.Amount),
        };

    /// <summary>Where blocks are too few for every instrument, the earlier ones are taken.</summary>
    public static IReadOnlyList<Parameter> All { get; } =
    [
        Size, Exponent, Drift, Wind, Bend, Film, Temperature, Background, WetWindow, Undetected, Clipped, WindBySize,
        Spread, Scale, SizeBias, CurvedBias, RateBias, UndetectedBySize, ClippedBySize, TippingLoss,
    ];

    /// <summary>The parameters of Eq. E5, in their order in <see cref="All"/>.</summary>
    public static IReadOnlyList<SensorParameter> OfCurve { get; } = [Size, Exponent, Bend];

    /// <summary>A crest that follows volume has 1, the sensor of Lane et al. (2014) 0.82 and their result 1.08. Makers' sizes are closer to 1.</summary>
    public static Prior ExponentPrior(bool reportsSizes) => Prior.Normal(1, reportsSizes ? 0.1 : 0.3);

    /// <summary>Zero for a power law; 0.0045 for momentum and 0.006 for energy, as fall speed levels off.</summary>
    public static Prior BendPrior(bool reportsSizes, double roughExponent) => reportsSizes
        ? Prior.ZeroOr(new Possibility(0.2, 0, 0.003))
        : Prior.ZeroOr(new Possibility(ChanceOfMomentum(roughExponent), 0.0048, 0.0012), new Possibility(0.02, 0, 0.006));

    public static double ScaleSigma(Reference reference, double stated, Agreement agreement) => Numeric.Hypot(
        Math.Max(stated, FinestScale),
        Math.Max(ScalePerMismatch * agreement.Mismatch, agreement.Imbalance),
        ScaleAtOneKm * Math.Sqrt(reference.DistanceM / 1000));

    // A shower's core, with its large drops, soon misses one of two instruments; the ratio then follows drop size for no fault of the curve.
    private static double Sorting(Collocation collocation) =>
        SizeBiasAtOneKm * Math.Sqrt(collocation.Reference.DistanceM / 1000) + SizeBiasPerKm * collocation.Reference.DistanceM / 1000;

    private static double ChanceOfMomentum(double exponent) =>
        double.Lerp(ChanceOfBend, ChanceOfBendAtOne, Math.Clamp((exponent - MomentumExponent) / (1 - MomentumExponent), 0, 1));

    private static double BendAt(double u)
    {
        var inside = Math.Clamp(u, BendsFrom, BendsTo);
        return inside * inside * (1 + BendGrowth * inside) + (u - inside) * inside * (2 + 3 * BendGrowth * inside);
    }
}
