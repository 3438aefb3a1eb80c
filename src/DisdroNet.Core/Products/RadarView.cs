using DisdroNet.Core.Scattering;

namespace DisdroNet.Core.Products;

/// <summary>A radar at the temperature of one step.</summary>
internal sealed class RadarView
{
    /// <summary>A measured temperature is interpolated between tables so far apart, which moves no attenuation by more than 0.1%.</summary>
    private const double TableStepC = 2;

    /// <param name="measuredC">The station's temperature, where it has one.</param>
    public RadarView(RadarSettings radar, double? measuredC)
    {
        WavelengthM = radar.WavelengthM;
        TemperatureC = radar.TemperatureC ?? Math.Clamp(measuredC ?? RadarSettings.UsualTemperatureC, RadarSettings.ColdestC, RadarSettings.WarmestC);
        var colder = radar.TemperatureC ?? TableStepC * Math.Floor(TemperatureC / TableStepC);
        var warmth = (TemperatureC - colder) / TableStepC;
        Tables = warmth == 0 ? [(EchoTable.For(radar, colder), 1)]
            : [(EchoTable.For(radar, colder), 1 - warmth), (EchoTable.For(radar, colder + TableStepC), warmth)];
    }

    public double WavelengthM { get; }

    public double TemperatureC { get; }

    public (EchoTable Table, double Share)[] Tables { get; }
}
