using DisdroNet.Core.Calibration.Physical.Drops;

namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>What a reference should have read in each block if a law were right, and what kind of drops that rests on.</summary>
internal sealed class SensorMoments
{
    public SensorMoments(Collocation collocation, AmplitudeBins bins, ResponseLaw law)
    {
        var sizes = Numeric.Tabulate(bins.Count, bin => law.LogSizeOf(bins.LogAmplitudes[bin]));
        var amounts = collocation.Kernel.AmountByBin(bins, law);
        var byLogSize = Numeric.Tabulate(bins.Count, bin => amounts[bin] * collocation.Kernel.At(sizes[bin]).Power);
        var gradients = Array.ConvertAll(bins.LogAmplitudes, law.GradientAt);
        var threshold = law.LogSizeOf(bins.LogThreshold);
        var undetected = new UndetectedDrops(collocation.Kernel, sizes, threshold);

        // An empty block gets one smallest drop, to keep its logarithm finite.
        var blocks = collocation.Blocks;
        var missed = Numeric.Tabulate(blocks.Count, k => undetected.AmountGiven(blocks[k].Drops.ByBin));
        Amounts = Numeric.Tabulate(blocks.Count, k => Math.Max(Numeric.Dot(blocks[k].Drops.ByBin, amounts) + missed[k], amounts[0]));
        UndetectedShares = Numeric.Tabulate(blocks.Count, k => missed[k] / Amounts[k]);
        SaturatedShares = Numeric.Tabulate(blocks.Count, k => bins.HasSaturated ? blocks[k].Drops.ByBin[^1] * amounts[^1] / Amounts[k] : 0);
        LogSizes = Relative(Numeric.Times(amounts, sizes), threshold);
        var squares = Relative(Numeric.Times(amounts, amounts), 0);
        SamplingVariances = Numeric.Tabulate(blocks.Count, k => squares[k] / Amounts[k] / Numeric.Square(1 - Math.Min(UndetectedShares[k], 0.9)));

        // The undetected drops change size with those at the threshold.
        var (power, atThreshold) = (collocation.Kernel.At(threshold).Power, law.GradientAt(bins.LogThreshold));
        Gradients = new double[ResponseLaw.ParameterCount][];
        for (var i = 0; i < Gradients.Length; i++)
        {
            Gradients[i] = Relative(Numeric.Tabulate(bins.Count, bin => byLogSize[bin] * gradients[bin][i]), power * atThreshold[i]);
        }

        double[] Relative(double[] byBin, double ofUndetected) =>
            Numeric.Tabulate(blocks.Count, k => Numeric.Dot(blocks[k].Drops.ByBin, byBin) / Amounts[k] + UndetectedShares[k] * ofUndetected);
    }

    public double[] Amounts { get; }

    /// <summary>The mean of ln(D / 1.4 mm), weighted as the reference weighs the drops.</summary>
    public double[] LogSizes { get; }

    /// <summary>The relative variance of each amount from the chance of which drops hit the sensor.</summary>
    public double[] SamplingVariances { get; }

    /// <summary>The power of diameter that the reference's reading follows in this rain.</summary>
    public double MeanPower => Numeric.Mean(Gradients[Parameter.Size]);

    public double[] UndetectedShares { get; }

    public double[] SaturatedShares { get; }

    /// <summary>For each parameter of the law, the derivative of the logarithm of each amount.</summary>
    public double[][] Gradients { get; }
}
