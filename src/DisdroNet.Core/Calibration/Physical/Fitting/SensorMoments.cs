using DisdroNet.Core.Calibration.Physical.Drops;

namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>What a reference should have read in each block if a law were right, and what kind of drops that rests on.</summary>
internal sealed class SensorMoments
{
    public SensorMoments(Collocation collocation, AmplitudeBins bins, ResponseLaw law)
    {
        var sizes = Numeric.Tabulate(bins.Count, bin => law.LogSizeOf(bins.LogAmplitudes[bin]));
        var seen = collocation.Kernel.AmountByBin(bins, law);
        var undetected = collocation.Kernel.UndetectedByBin(bins, law);
        var all = Numeric.Tabulate(bins.Count, bin => seen[bin] + undetected[bin]);
        var byLogSize = Numeric.Tabulate(bins.Count, bin => all[bin] * collocation.Kernel.At(sizes[bin]).Power);
        var gradients = Array.ConvertAll(bins.LogAmplitudes, law.GradientAt);

        // An empty block gets one smallest drop, to keep its logarithm finite.
        var blocks = collocation.Blocks;
        Amounts = Numeric.Tabulate(blocks.Count, k => Math.Max(Numeric.Dot(blocks[k].Drops.ByBin, all), all[0]));
        LogSizes = Relative(Numeric.Times(all, sizes));
        SamplingVariances = Relative(Numeric.Times(all, all));
        for (var k = 0; k < blocks.Count; k++)
        {
            SamplingVariances[k] /= Amounts[k];
        }

        UndetectedShares = Relative(undetected);
        SaturatedShares = Numeric.Tabulate(blocks.Count, k => bins.HasSaturated ? blocks[k].Drops.ByBin[^1] * all[^1] / Amounts[k] : 0);
        Gradients = new double[ResponseLaw.ParameterCount][];
        for (var parameter = 0; parameter < Gradients.Length; parameter++)
        {
            Gradients[parameter] = Relative(Numeric.Tabulate(bins.Count, bin => byLogSize[bin] * gradients[bin][parameter]));
        }

        double[] Relative(double[] byBin) => Numeric.Tabulate(blocks.Count, k => Numeric.Dot(blocks[k].Drops.ByBin, byBin) / Amounts[k]);
    }

    public double[] Amounts { get; }

    /// <summary>The mean of ln(D / 1.4 mm), weighted as the reference weighs the drops.</summary>
    public double[] LogSizes { get; }

    /// <summary>The relative variance of each amount from the chance of which drops hit the sensor.</summary>
    public double[] SamplingVariances { get; }

    public double[] UndetectedShares { get; }

    public double[] SaturatedShares { get; }

    /// <summary>For each parameter of the law, the derivative of the logarithm of each amount.</summary>
    public double[][] Gradients { get; }
}
