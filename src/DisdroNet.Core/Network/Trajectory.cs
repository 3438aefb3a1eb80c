using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Network;

/// <summary>The fall of one class of particles from a height to the ground, traced backwards from the size with which they land.</summary>
/// <param name="Sizes">Their sizes at that height.</param>
/// <param name="FallS">Infinite where an updraft carries them away.</param>
/// <param name="SpeedMPerS">Their terminal speed at that height.</param>
/// <param name="LandingSpeedMPerS">Their terminal speed at the ground.</param>
internal sealed record Trajectory(SizeClass Sizes, double FallS, double SpeedMPerS, double LandingSpeedMPerS)
{
    private const double LayerM = 25;
    private const double IceDensityKgPerM3 = 900;
    private const double HailDragCoefficient = 0.6;

    /// <summary>1/(F_k + F_d) of Rogers and Yau (1989), chapter 7, near 15 °C.</summary>
    private const double DiffusionM2PerS = 1.05e-10;

    private const double SchmidtNumber = 0.63;

    /// <summary>Particles that sink more slowly than this through an updraft never arrive.</summary>
    private const double SlowestDescentMPerS = 0.1;

    public static Trajectory Of(SizeClass landed, double groundM, double heightM, TrajectorySettings settings, FallSpeedLaw rainLaw)
    {
        double SpeedOf(double diameterM, double altitudeM) => settings.Hydrometeor == Hydrometeor.Hail
            ? Math.Sqrt(4 * Air.GravityMPerS2 * IceDensityKgPerM3 * diameterM / (3 * HailDragCoefficient * Air.At(altitudeM).DensityKgPerM3))
            : rainLaw.SpeedOf(diameterM, altitudeM);

        var dryness = settings.Hydrometeor == Hydrometeor.Hail ? 0 : 1 - settings.RelativeHumidity;
        (double DiameterM, double FallS) Ascend(double diameterM)
        {
            var (layers, fall) = (Math.Ceiling(heightM / LayerM), 0.0);
            for (var layer = 0; layer < layers; layer++)
            {
                var altitude = groundM + (layer + 0.5) * heightM / layers;
                var speed = SpeedOf(diameterM, altitude);
                if (speed - settings.UpdraftMPerS < SlowestDescentMPerS)
                {
                    return (diameterM, double.PositiveInfinity);
                }

                var seconds = heightM / layers / (speed - settings.UpdraftMPerS);
                diameterM = Math.Sqrt(diameterM * diameterM + 8 * DiffusionM2PerS * dryness * Ventilation(diameterM, speed, Air.At(altitude)) * seconds);
                fall += seconds;
            }

            return (diameterM, fall);
        }

        var (middle, lower, upper) = (Ascend(landed.CentreM), Ascend(landed.LowerM), Ascend(landed.UpperM));
        var keepsOrder = double.IsFinite(lower.FallS) && lower.DiameterM < upper.DiameterM;
        var halfWidth = keepsOrder ? (upper.DiameterM - lower.DiameterM) / 2 : (landed.UpperM - landed.LowerM) / 2;
        return new Trajectory(
            new SizeClass(middle.DiameterM - halfWidth, middle.DiameterM + halfWidth),
            middle.FallS,
            SpeedOf(middle.DiameterM, groundM + heightM),
            SpeedOf(landed.CentreM, groundM));
    }

    /// <summary>Beard and Pruppacher (1971): how much faster a falling drop evaporates than a still one.</summary>
    private static double Ventilation(double diameterM, double speedMPerS, Air air) =>
        0.78 + 0.308 * Math.Cbrt(SchmidtNumber) * Math.Sqrt(speedMPerS * diameterM * air.DensityKgPerM3 / air.ViscosityPaS);
}
