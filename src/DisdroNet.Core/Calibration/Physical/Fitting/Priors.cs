namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>What is believed of the parameters before the data: a normal distribution for each, about zero unless said otherwise.</summary>
/// <param name="Bend">The bend's value where it is held fixed; null where it is fitted.</param>
internal sealed record Priors(double? Bend, bool AllowsDrift)
{
    /// <summary>So wide that the fit reports what the data alone say of the bend; <see cref="BendPrior"/> then weighs that.</summary>
    public const double FreeBendSigma = 0.1;

    private const double Fixed = 1e-5;

    /// <summary>With this much mismatch a reference already says nothing of the exponent.</summary>
    private const double LargestMismatch = 0.5;

    /// <summary>For data that may still hold faults: a power law, and little freedom to hide them in.</summary>
    public static Priors Provisional { get; } = new(0, AllowsDrift: false) { IsProvisional = true };

    private bool IsProvisional { get; init; }

    public double MeanOf(int parameter) => parameter == Parameter.Bend ? Bend ?? 0 : 0;

    public double[] Sigmas(IEnumerable<MomentConditions> conditions, double thresholdM)
    {
        // Size is all but free; γ lies between about 0.5 and 2.
        List<double> sigmas = [1, 0.35, Bend is null ? FreeBendSigma : Fixed, 0.0015, AllowsDrift ? 0.1 : Fixed];
        foreach (var condition in conditions)
        {
            sigmas.AddRange(FlawSigmas(condition, thresholdM));
        }

        return [.. sigmas];
    }

    /// <summary>A scale's stated uncertainty, widened for the mismatch seen and for the distance to a neighbour's instrument.</summary>
    public static double ScaleSigma(MomentConditions condition, double stated) =>
        Numeric.Hypot(Math.Max(stated, 0.003), Math.Max(0.5 * condition.Mismatch, condition.Imbalance), 0.05 * Apart(condition));

    // Rain's variance between two points grows about in proportion to their distance, at first.
    private static double Apart(MomentConditions condition) => Math.Sqrt(condition.Residuals.Collocation.Reference.DistanceM / 1000);

    // In the order of Flaw.
    private double[] FlawSigmas(MomentConditions condition, double thresholdM)
    {
        var collocation = condition.Residuals.Collocation;
        var mismatch = IsProvisional ? 0 : Math.Min(condition.Mismatch, LargestMismatch);

        // A shower's core, with its large drops, soon misses one of two instruments; the ratio then follows drop size for no fault of the law.
        var sorting = 0.08 * Apart(condition) + 0.3 * Numeric.Square(Apart(condition));
        return
        [
            ScaleSigma(condition, collocation.ScaleUncertainty),
            Numeric.Hypot(collocation.Reference.TiltUncertainty, 3 * mismatch, sorting),
            Numeric.Hypot(2 * collocation.Reference.TiltUncertainty, 5 * mismatch, sorting),
            0.9,
            2.5 * Math.Min(thresholdM / 1e-3, 2),
            0.4,
            1.2,
            0.01,
            1,
            IsProvisional ? Fixed : 1,
        ];
    }
}
