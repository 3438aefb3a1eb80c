namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>
/// What one reference demands of the parameters: that its residuals sum to zero, and go neither with drop size nor with anything else that
/// the parameters act through. Least squares would be biased, because a block's drop sizes share its sampling noise; so they are taken
/// from its neighbours, as instruments in the generalised method of moments (Hansen 1982).
/// </summary>
internal sealed class MomentConditions
{
    /// <summary>Beyond this many standard deviations a residual's pull stops growing (Huber 1964).</summary>
    private const double OutlierSigmas = 2.5;

    /// <summary>With more instruments than this allows, the fit would follow the noise as least squares does.</summary>
    private const int BlocksPerInstrument = 4;

    /// <summary>The known variances count for as much as this many blocks in judging the scatter.</summary>
    private const double PriorBlocks = 1;

    /// <summary>The first-stage F statistic seldom exceeds this by chance.</summary>
    private const double ChanceF = 6;

    /// <summary>A block is its own instrument once the variance of ln D between blocks is about this many times its noise.</summary>
    private const double OwnSignalToNoise = 60;

    /// <summary>The totals of sensor and reference differ by about this much from the weighted blocks, by chance.</summary>
    private const double OrdinaryImbalance = 0.03;

    /// <summary>The share of a scatter that is beyond chance, but does not last, which counts as mismatch.</summary>
    private const double PassingShare = 0.25;

    // The columns that serve as instruments, in the order in which they are taken up.
    private static readonly int[] InstrumentColumns =
    [
        Parameter.LogGamma, Parameter.Bend, Parameter.Drift, Parameter.Of(0, Flaw.Background), Parameter.Of(0, Flaw.Undetected),
        Parameter.Of(0, Flaw.Saturated), Parameter.Twist, Parameter.Of(0, Flaw.DeadTime),
    ];

    private readonly List<double[]> instruments = [];
    private readonly double[] weights;
    private readonly double sigma;
    private readonly double relevance;

    public MomentConditions(Residuals residuals)
    {
        Residuals = residuals;
        var known = residuals.KnownVariances();
        var centre = Numeric.Median(residuals.Values);
        var squares = Numeric.Tabulate(residuals.Count, k => Numeric.Square(residuals.Values[k] - centre));
        var excess = Scatter.Excess(squares, known);
        weights = Numeric.Tabulate(residuals.Count, k =>
        {
            var variance = known[k] + excess;
            return Math.Sqrt(Math.Min(1, OutlierSigmas * Math.Sqrt(variance / squares[k])) / variance);
        });
        ChooseInstruments(known);
        (sigma, relevance) = (SigmaOfConditions(), RelevanceOfInstruments());

        var totalWeight = Numeric.Dot(weights, weights);
        var mean = Numeric.Dot(Numeric.Times(residuals.Values, weights), weights) / totalWeight;
        var centred = Numeric.Tabulate(residuals.Count, k => weights[k] * (residuals.Values[k] - mean));
        var lasting = Scatter.LastingShare(centred) * Numeric.Dot(centred, centred) / totalWeight;
        Mismatch = Numeric.Hypot(Math.Sqrt(lasting), PassingShare * Math.Sqrt(Math.Max(0, excess - 2 * Numeric.Median(known))));
        Imbalance = Math.Max(0, Math.Abs(residuals.OfTotals - mean) - OrdinaryImbalance);
    }

    public Residuals Residuals { get; }

    /// <summary>The relative disagreement with the sensor that chance does not explain, and that may therefore be systematic.</summary>
    public double Mismatch { get; }

    /// <summary>How far the ratio of the totals lies from that of the typical block. With wild blocks it is unclear which to believe.</summary>
    public double Imbalance { get; }

    /// <summary>Turns a value for each block into its part in each condition. For the residuals these are independent, of unit variance.</summary>
    public double[] Project(double[] values)
    {
        var weighted = Numeric.Times(values, weights);
        return Numeric.Tabulate(instruments.Count, i => Numeric.Dot(instruments[i], weighted) / sigma * (i == 0 ? 1 : relevance));
    }

    private double SigmaOfConditions()
    {
        var left = Unexplained(Numeric.Times(Residuals.Values, weights));
        var freedom = Residuals.Count - instruments.Count;
        var dispersion = (Numeric.Dot(left, left) + PriorBlocks) / (freedom + PriorBlocks);
        var serial = Scatter.SerialFactor(left);

        // The last factor widens a normal interval to Student's, for the independent blocks that there are.
        return Math.Sqrt(dispersion * serial * (1 + 2.5 * serial / freedom));
    }

    private void ChooseInstruments(double[] known)
    {
        // Long blocks have little sampling noise and unlike neighbours, so there the block's own drops are the better guide.
        var spread = Numeric.Variance(Residuals.FromNeighbours(Residuals.Moments.LogSizes));
        var least = 1 - 1.0 / Residuals.Collocation.Coarseness;
        var own = Numeric.Tabulate(known.Length, k => Math.Clamp(spread / known[k] / OwnSignalToNoise - 0.25, least, 1));
        TakeUp(Numeric.Tabulate(known.Length, _ => 1));
        foreach (var column in InstrumentColumns)
        {
            if (instruments.Count < Math.Max(2, known.Length / BlocksPerInstrument))
            {
                var (values, beside) = (Residuals.Jacobian[column], Residuals.FromNeighbours(Residuals.Jacobian[column]));
                TakeUp(Numeric.Tabulate(values.Length, k => double.Lerp(beside[k], values[k], own[k])));
            }
        }
    }

    // In rain of one drop size the neighbours match a block's size only by chance, and would pass noise off as knowledge.
    // The first-stage F statistic (Staiger and Stock 1997) tells how much of the match is real.
    private double RelevanceOfInstruments()
    {
        var sizes = Numeric.Times(Residuals.Jacobian[Parameter.LogGamma], weights);
        var left = Unexplained(sizes);
        var match = instruments.Count > 1 ? Math.Max(0, Numeric.Dot(instruments[1], sizes)) : 0;
        var byChance = ChanceF * Numeric.Dot(left, left) / (Residuals.Count - instruments.Count);
        return match * match > byChance ? 1 - Numeric.Square(byChance / (match * match)) : 0;
    }

    // Gram–Schmidt. A column that adds nothing new is passed over.
    private void TakeUp(double[] column)
    {
        var weighted = Numeric.Times(column, weights);
        var rest = Unexplained(weighted);
        var length = Math.Sqrt(Numeric.Dot(rest, rest));
        if (length > 1e-6 * Math.Sqrt(Numeric.Dot(weighted, weighted)))
        {
            instruments.Add(Numeric.Tabulate(rest.Length, k => rest[k] / length));
        }
    }

    private double[] Unexplained(double[] weighted)
    {
        var rest = (double[])weighted.Clone();
        foreach (var instrument in instruments)
        {
            Numeric.AddScaled(rest, instrument, -Numeric.Dot(instrument, rest));
        }

        return rest;
    }
}
