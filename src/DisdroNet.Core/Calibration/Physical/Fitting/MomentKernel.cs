using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>What one drop on the sensor stands for in a reference's reading, tabulated because fall-speed laws are slow.</summary>
internal sealed class MomentKernel
{
    /// <summary>The step of the table, in ln D.</summary>
    public const double Spacing = 0.05;

    private const int Points = 101;
    private const double SmallestLogSize = -3;
    private const double GammaMu = 4;

    private static readonly double[] GammaSlopesPerM = [3000, 4000, 5500, 7500, 10_000];

    private readonly double[] logAmounts;

    public MomentKernel(Station station, Reference reference)
    {
        var diameters = Numeric.Tabulate(Points, i => ResponseLaw.TypicalDiameterM * Math.Exp(LogSizeAt(i)));
        var speeds = Numeric.Tabulate(Points, i => station.FallSpeedOf(diameters[i]));
        Amounts = Numeric.Tabulate(Points, i => reference.AmountOf(diameters[i], speeds[i]) / station.Sensor.AreaFor(diameters[i]));
        logAmounts = Numeric.Tabulate(Points, i => Math.Log(Amounts[i]));
        GammaSpectra = Array.ConvertAll(
            GammaSlopesPerM, slope => Numeric.Tabulate(Points, i => speeds[i] * Math.Pow(diameters[i], GammaMu + 1) * Math.Exp(-slope * diameters[i])));
    }

    public double[] Amounts { get; }

    /// <summary>The drops that land, at each point of the table, in ordinary rains from coarse to fine. Their scale is arbitrary.</summary>
    public double[][] GammaSpectra { get; }

    public static double LogSizeAt(int point) => SmallestLogSize + point * Spacing;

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
}
