using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Witnesses;

/// <summary>How the mean of a value differs between the spells from <paramref name="At"/> on and those before. Eq. W4.</summary>
internal readonly record struct Shift(int At, double Mean, double Median, double Sigma)
{
    private const int FewestBefore = 5, FewestAfter = 3;

    /// <summary>One odd storm can move a mean, and a median alone is noisy: the smaller of the two counts.</summary>
    public double Size => double.MinMagnitude(Mean, Median);

    public double Sigmas => Math.Abs(Size) / Sigma;

    /// <param name="values">One for each spell; null where it has none.</param>
    /// <param name="leastScatter">The standard deviation that is assumed of values which happen to agree better.</param>
    /// <returns>Null with too few values on either side.</returns>
    public static Shift? Of(double?[] values, int at, double leastScatter)
    {
        double[] before = [.. values[..at].OfType<double>()], after = [.. values[at..].OfType<double>()];
        if (before.Length < FewestBefore || after.Length < FewestAfter)
        {
            return null;
        }

        var pooled = (before.Length * Numeric.Variance(before) + after.Length * Numeric.Variance(after)) / (before.Length + after.Length - 2);
        var sigma = Math.Max(Math.Sqrt(pooled), leastScatter) * Math.Sqrt(1.0 / before.Length + 1.0 / after.Length);
        return new Shift(at, Numeric.Mean(after) - Numeric.Mean(before), Numeric.Median(after) - Numeric.Median(before), sigma);
    }

    public static Shift? Clearest(double?[] values, double leastScatter) =>
        Enumerable.Range(0, values.Length).Select(at => Of(values, at, leastScatter)).MaxBy(shift => shift?.Sigmas);
}
