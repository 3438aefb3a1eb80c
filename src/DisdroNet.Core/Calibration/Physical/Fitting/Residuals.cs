namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>The logarithm of sensor over reference in each block, at one value of the parameters.</summary>
internal sealed class Residuals
{
    /// <summary>Both sides are raised by this many standard deviations of noise, so that a reading near zero has a logarithm.</summary>
    private const double CushionSigmas = 3;

    /// <summary>The share of the estimate for undetected and clipped drops that changes at random from block to block.</summary>
    private const double UnseenScatter = 0.25;

    private const double WildestRatio = 200;

    private readonly double[] rainShares;

    /// <param name="sensor">The sensor's parameters.</param>
    /// <param name="flaws">This reference's parameters.</param>
    /// <param name="span">The time over which the drift runs.</param>
    public Residuals(Collocation collocation, SensorMoments moments, ReadOnlySpan<double> sensor, ReadOnlySpan<double> flaws, Period span)
    {
        (Collocation, Moments) = (collocation, moments);
        var blocks = collocation.Blocks;
        Ages = Numeric.Tabulate(blocks.Count, k => (span.To - blocks[k].Period.Middle()) / span.Duration);
        var drift = Numeric.Tabulate(blocks.Count, k => -Ages[k] * moments.Gradients[Parameter.Size][k]);
        var effects = FlawEffects(collocation, moments);
        var logFactors = new double[blocks.Count];
        Numeric.AddScaled(logFactors, drift, sensor[Parameter.Drift]);
        for (var flaw = 0; flaw < effects.Length; flaw++)
        {
            Numeric.AddScaled(logFactors, effects[flaw], flaws[flaw]);
        }

        (Values, Expected, rainShares) = (new double[blocks.Count], new double[blocks.Count], new double[blocks.Count]);
        for (var k = 0; k < blocks.Count; k++)
        {
            var reading = blocks[k].Reading;
            var rain = moments.Amounts[k] * Math.Exp(Math.Clamp(logFactors[k], -20, 20));
            var cushion = CushionSigmas * reading.Noise + Math.Max(0, -reading.Background);
            Expected[k] = Math.Max(rain + reading.Background + flaws[(int)Flaw.Background] * reading.BackgroundDoubt + cushion, rain / 4);
            Values[k] = -Math.Log(Math.Clamp((reading.Amount + cushion) / Expected[k], 1 / WildestRatio, WildestRatio));
            rainShares[k] = rain / Expected[k];
        }

        Jacobian =
        [
            .. Array.ConvertAll([.. moments.Gradients, drift, .. effects], column => Numeric.Times(column, rainShares)),
            Numeric.Tabulate(blocks.Count, k => blocks[k].Reading.BackgroundDoubt / Expected[k]),
        ];
    }

    public Collocation Collocation { get; }

    public SensorMoments Moments { get; }

    public int Count => Values.Length;

    public double[] Values { get; }

    /// <summary>What the reference should have read, cushion included.</summary>
    public double[] Expected { get; }

    /// <summary>The residual of all the blocks taken as one.</summary>
    public double OfTotals => Math.Log(Numeric.Sum(Expected) / Numeric.Sum(Numeric.Tabulate(Count, k => Expected[k] * Math.Exp(-Values[k]))));

    /// <summary>1 at the start of the data and 0 at their end.</summary>
    public double[] Ages { get; }

    /// <summary>The derivatives of the values: a column for each of the sensor's parameters, then for each flaw.</summary>
    public double[][] Jacobian { get; }

    /// <summary>The variance of each value that the counts and the reading account for.</summary>
    public double[] KnownVariances()
    {
        // From the neighbours: a weight that fell whenever a block happened to catch a large drop would bias the fit.
        var perDrop = FromNeighbours(Numeric.Times(Moments.SamplingVariances, Moments.Amounts));
        var (undetected, saturated) = (FromNeighbours(Moments.UndetectedShares), FromNeighbours(Moments.SaturatedShares));
        return Numeric.Tabulate(Count, k =>
        {
            var amount = Moments.Amounts[k] * Math.Exp(-Math.Clamp(Values[k], -0.5, 0.5));
            var sampling = Math.Clamp(perDrop[k] / amount, Moments.SamplingVariances[k] / 3, Moments.SamplingVariances[k] * 3);
            var unseen = Numeric.Square(UnseenScatter * undetected[k]) + Numeric.Square(UnseenScatter * saturated[k]);
            return Numeric.Square(rainShares[k]) * (sampling + unseen) + Numeric.Square(Collocation.Blocks[k].Reading.Noise / Expected[k]) + 1e-6;
        });
    }

    /// <summary>For each value, one standard deviation from the corrections that like blocks all get wrong alike.</summary>
    public double[] SharedDoubts() => Numeric.Tabulate(Count, k => Numeric.Hypot(
        Jacobian[Parameter.Of(0, Flaw.Background)][k], Moments.UndetectedShares[k] / 2, Moments.SaturatedShares[k] / 3));

    /// <summary>For each block, the mean of the blocks either side. It follows the rain, but shares none of the block's sampling noise.</summary>
    public static double[] FromNeighbours(double[] values) =>
        values.Length < 2 ? values : Numeric.Tabulate(values.Length, k => (values[k > 0 ? k - 1 : 1] + values[k < values.Length - 1 ? k + 1 : k - 1]) / 2);

    // In the order of Flaw, up to the background.
    private static double[][] FlawEffects(Collocation collocation, SensorMoments moments)
    {
        var blocks = collocation.Blocks;
        var meanSize = Numeric.Mean(moments.LogSizes);
        var sizes = Numeric.Tabulate(blocks.Count, k => moments.LogSizes[k] - meanSize);
        return
        [
            Numeric.Tabulate(blocks.Count, _ => 1),
            sizes,
            Numeric.Times(sizes, sizes),
            moments.UndetectedShares,
            Numeric.Times(moments.UndetectedShares, sizes),
            moments.SaturatedShares,
            Numeric.Times(moments.SaturatedShares, sizes),
            Numeric.Tabulate(blocks.Count, k => blocks[k].Drops.BusyShare),
            Numeric.Tabulate(blocks.Count, k => blocks[k].Reading is { LossDoubt: > 0 } reading ? reading.LossDoubt / reading.Amount : 0),
        ];
    }
}
