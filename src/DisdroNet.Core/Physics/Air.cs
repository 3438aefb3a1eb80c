namespace DisdroNet.Core.Physics;

/// <summary>Dry air in the standard atmosphere, from 20 °C at sea level, where the fall-speed laws were measured.</summary>
internal readonly record struct Air(double TemperatureK, double PressurePa)
{
    public const double GravityMPerS2 = 9.80665;
    public const double SeaLevelTemperatureK = 293.15;
    public const double SeaLevelPressurePa = 101_325;

    private const double LapseRateKPerM = 0.0065;
    private const double GasConstantJPerKgK = 287.04;

    public double DensityKgPerM3 => PressurePa / (GasConstantJPerKgK * TemperatureK);

    /// <summary>Sutherland's law.</summary>
    public double ViscosityPaS => 1.458e-6 * TemperatureK * Math.Sqrt(TemperatureK) / (TemperatureK + 110.4);

    public static Air At(double altitudeM)
    {
        var temperature = SeaLevelTemperatureK - LapseRateKPerM * altitudeM;
        var exponent = GravityMPerS2 / (GasConstantJPerKgK * LapseRateKPerM);
        return new Air(temperature, SeaLevelPressurePa * Math.Pow(temperature / SeaLevelTemperatureK, exponent));
    }
}
