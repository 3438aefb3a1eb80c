using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using MathNet.Numerics.Integration;

namespace DisdroNet.Core.Simulation;

/// <summary>
/// What one drop per cubic metre of a size class does to each instrument. The drops that land are spread evenly
/// over the class, and those in the air follow from that, so all instruments see the same rain however wide the class is.
/// </summary>
/// <param name="SpeedMPerS">The mean speed of the drops in the air.</param>
/// <param name="VolumeM3">The mean volume of the drops that land.</param>
/// <param name="CrossSectionM2">The mean cross-section of the drops in the air.</param>
/// <param name="SixthPowerM6">The mean D⁶ of the drops in the air.</param>
internal sealed record FallingClass(SizeClass Size, double SpeedMPerS, double VolumeM3, double CrossSectionM2, double SixthPowerM6)
{
    public double RainRateMPerS => SpeedMPerS * VolumeM3;

    public static FallingClass[] Of(IEnumerable<SizeClass> classes, TrueFallSpeed fallSpeed, double altitudeM) =>
        [.. classes.Select(size => Of(size, diameter => fallSpeed.SpeedOf(diameter, altitudeM)))];

    private static FallingClass Of(SizeClass size, Func<double, double> speedOf)
    {
        double Mean(Func<double, double> of) => GaussLegendreRule.Integrate(of, size.LowerM, size.UpperM, 4) / (size.UpperM - size.LowerM);

        var speed = 1 / Mean(diameter => 1 / speedOf(diameter));
        return new FallingClass(
            size,
            speed,
            Mean(Drop.VolumeOf),
            speed * Mean(diameter => Math.PI / 4 * diameter * diameter / speedOf(diameter)),
            speed * Mean(diameter => Math.Pow(diameter, 6) / speedOf(diameter)));
    }
}
