using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>What one drop on the sensor stands for in a reference's reading, tabulated because fall-speed laws are slow.</summary>
internal sealed class MomentKernel
{
    private const int Points = 101;
    private const double SmallestLogSize = -3;
    private const double Spacing = 0.05;

    /// <summary>The drops within this much of the threshold, in ln D, tell how many lie below it.</summary>
    private const double EdgeWidth = 0.3;

    // A gamma spectrum of ordinary rain (Ulbrich 1983) carries the count at the edge down below the threshold.
    private const double ShapeMu = 3;
    private const double ShapeSlopePerM = 5000;

    private readonly double[] logAmounts = new double[Points];
    private readonly double[] amounts = new double[Points];
    private readonly double[] usualCounts = new double[Points];

    public MomentKernel(Station station, Reference reference)
    {
        for (var i = 0; i < Points; i++)
        {
            var diameter = ResponseLaw.TypicalDiameterM * Math.Exp(SmallestLogSize + i * Spacing);
            var speed = station.FallSpeedOf(diameter);
            amounts[i] = reference.AmountOf(diameter, speed) / station.Sensor.AreaFor(diameter);
            logAmounts[i] = Math.Log(amounts[i]);
            usualCounts[i] = speed * Math.Pow(diameter, ShapeMu + 1) * Math.Exp(-ShapeSlopePerM * diameter);
        }
    }

    /// <returns>The amount, and the power of diameter that it follows there.</returns>
    public (double Amount, double Power) At(double logSize)
    {
        var position = (logSize - SmallestLogSize) / Spacing;
        var left = (int)Math.Clamp(position, 0, Points - 2);
        var rise = logAmounts[left + 1] - logAmounts[left];
        return (Math.Exp(logAmounts[left] + rise * (position - left)), rise / Spacing);
    }

    public double[] AmountByBin(AmplitudeBins bins, ResponseLaw law) =>
        Numeric.Tabulate(bins.Count, bin => At(law.LogSizeOf(bins.LogAmplitudes[bin])).Amount);

    /// <summary>For a drop of each bin, the amount in the undetected drops that it implies.</summary>
    public double[] UndetectedByBin(AmplitudeBins bins, ResponseLaw law)
    {
        var threshold = Math.Clamp(law.LogSizeOf(bins.LogThreshold), SmallestLogSize, 0.5);
        var (below, edge) = (0.0, 0.0);
        for (var i = 0; i < Points; i++)
        {
            var above = SmallestLogSize + i * Spacing - threshold;
            var shareBelow = Math.Clamp(0.5 - above / Spacing, 0, 1);
            below += usualCounts[i] * shareBelow * amounts[i];
            edge += usualCounts[i] * (1 - shareBelow) * EdgeWeight(above);
        }

        return Numeric.Tabulate(bins.Count, bin => below / edge * EdgeWeight(law.LogSizeOf(bins.LogAmplitudes[bin]) - threshold));
    }

    private static double EdgeWeight(double aboveThreshold) => Math.Clamp(1 - aboveThreshold / EdgeWidth, 0, 1);
}
