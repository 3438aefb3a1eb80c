using DisdroNet.Core.Physics;
using DisdroNet.Core.Stations;
using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;

namespace DisdroNet.Core.Comparison;

/// <summary>The reflectivity that references imply if N(D) = N₀·exp(−D/D₀), for which M2 = 2·N₀·D₀³ and M6 = 720·N₀·D₀⁷.</summary>
internal sealed class ExponentialReflectivity
{
    /// <summary>Marshall and Palmer (1948).</summary>
    private const double UsualInterceptPerM4 = 8e6;

    private const double Mm6PerM6 = 1e18;

    // R/M2 does not depend on N₀ and rises with D₀, so it gives D₀.
    private readonly LinearSpline logScaleOfLogRatio;

    public ExponentialReflectivity(Station station)
    {
        double RateOverMoment(double scale) => GaussLegendreRule.Integrate(
            diameter => Drop.VolumeOf(diameter) * station.FallSpeedOf(diameter) * Math.Exp(-diameter / scale), 0, 25 * scale, 32) / (2 * Math.Pow(scale, 3));

        var scales = Generate.LogSpaced(40, -4.5, -2.5);
        logScaleOfLogRatio = LinearSpline.Interpolate(
            scales.Select(RateOverMoment).Select(ratio => Math.Log(ratio)), scales.Select(scale => Math.Log(scale)));
    }

    /// <param name="rainRateMPerS">Null to take the usual N₀ in its place.</param>
    public double Dbz(double secondMomentPerM, double? rainRateMPerS)
    {
        var scale = rainRateMPerS is { } rate
            ? Math.Exp(logScaleOfLogRatio.Interpolate(Math.Log(rate / secondMomentPerM)))
            : Math.Cbrt(secondMomentPerM / (2 * UsualInterceptPerM4));
        return 10 * Math.Log10(360 * secondMomentPerM * Math.Pow(scale, 4) * Mm6PerM6);
    }
}
