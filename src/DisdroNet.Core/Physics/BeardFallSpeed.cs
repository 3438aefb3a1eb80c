using MathNet.Numerics;

namespace DisdroNet.Core.Physics;

/// <summary>Beard (1976), Table 1: the Reynolds number of a falling drop in three regimes of size.</summary>
internal static class BeardFallSpeed
{
    private const double LargestStokesDropM = 19e-6;
    private const double LargestSphericalDropM = 1.07e-3;
    private const double LargestDropM = 7e-3;

    private static readonly double[] SphericalCoefficients =
        [-3.18657, 0.992696, -1.53193e-3, -9.87059e-4, -5.78878e-4, 8.55176e-5, -3.27815e-6];

    private static readonly double[] FlattenedCoefficients = [-5.00015, 5.23778, -2.04914, 0.475294, -5.42819e-2, 2.38449e-3];

    public static double Of(double diameterM, Air air)
    {
        // Larger drops flatten further and fall no faster.
        var diameter = Math.Min(diameterM, LargestDropM);
        var weight = (Drop.WaterDensityKgPerM3 - air.DensityKgPerM3) * Air.GravityMPerS2;
        var reynolds = diameter < LargestSphericalDropM ? SphericalReynolds(diameter, weight, air) : FlattenedReynolds(diameter, weight, air);
        return air.ViscosityPaS * reynolds / (air.DensityKgPerM3 * diameter);
    }

    private static double SphericalReynolds(double diameter, double weight, Air air)
    {
        var freePath = 6.62e-8 * (air.ViscosityPaS / 1.818e-5) * (Air.SeaLevelPressurePa / air.PressurePa)
            * Math.Sqrt(air.TemperatureK / Air.SeaLevelTemperatureK);
        var slip = 1 + 2.51 * freePath / diameter;
        var davies = 4 * air.DensityKgPerM3 * weight * diameter * diameter * diameter / (3 * air.ViscosityPaS * air.ViscosityPaS);
        return slip * (diameter < LargestStokesDropM ? davies / 24 : Math.Exp(Polynomial.Evaluate(Math.Log(davies), SphericalCoefficients)));
    }

    private static double FlattenedReynolds(double diameter, double weight, Air air)
    {
        var surfaceTension = 0.0761 - 1.55e-4 * (air.TemperatureK - 273.15);
        var bond = 4 * weight * diameter * diameter / (3 * surfaceTension);
        var property = Math.Pow(
            Math.Pow(surfaceTension, 3) * air.DensityKgPerM3 * air.DensityKgPerM3 / (Math.Pow(air.ViscosityPaS, 4) * weight), 1.0 / 6);
        return property * Math.Exp(Polynomial.Evaluate(Math.Log(bond * property), FlattenedCoefficients));
    }
}
