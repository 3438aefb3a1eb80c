namespace DisdroNet.Core.Scattering;

/// <summary>The radar whose variables are wanted, and what is assumed of the drops. A value out of range throws <see cref="BadInputException"/>.</summary>
public sealed record RadarSettings
{
    public const double LowestGHz = 2, HighestGHz = 100;
    public const double ColdestC = -20, WarmestC = 50;
    public const double MostCantingDeg = 90;

    /// <summary>The water's temperature where none is stated or measured.</summary>
    internal const double UsualTemperatureC = 10;

    private const double HzPerGHz = 1e9;
    private const double LightSpeedMPerS = 299_792_458;

    private static readonly (string Name, double GHz)[] Bands = [("S", 2.8), ("C", 5.6), ("X", 9.4), ("Ku", 13.6), ("K", 24), ("Ka", 35.5), ("W", 94)];

    private RadarSettings(double frequencyGHz) => FrequencyGHz = frequencyGHz;

    /// <summary>By rising frequency.</summary>
    public static IReadOnlyList<string> BandNames { get; } = [.. Bands.Select(band => band.Name)];

    public double FrequencyGHz { get; }

    /// <summary>Null for the station's own at each step.</summary>
    public double? TemperatureC { get; init => field = value is { } stated ? Within(stated, ColdestC, WarmestC, "The drops' temperature", "°C") : null; }

    /// <summary>The axis tilts by β from the vertical, in any direction, with a density ∝ exp(−β²/2s²)·sin β. This is s.</summary>
    public double CantingDeg { get; init => field = Within(value, 0, MostCantingDeg, "The canting", "degrees"); } = 10;

    public DropShape Shape { get; init; }

    public RadarBeam Beam { get; init; }

    internal double FrequencyHz => FrequencyGHz * HzPerGHz;

    internal double WavelengthM => LightSpeedMPerS / FrequencyHz;

    public static RadarSettings AtGHz(double frequencyGHz) => new(Within(frequencyGHz, LowestGHz, HighestGHz, "The radar's frequency", "GHz"));

    /// <param name="name">One of <see cref="BandNames"/>, in any letter case.</param>
    public static RadarSettings InBand(string name) =>
        Array.Find(Bands, band => band.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { Name: not null } found
            ? new(found.GHz)
            : throw new BadInputException($"There is no radar band '{name}'. There are {string.Join(", ", BandNames)}.");

    private static double Within(double value, double least, double most, string what, string unit) =>
        value >= least && value <= most ? value : throw new BadInputException($"{what} is {value} {unit}, but must be from {least} to {most}.");
}

public enum RadarBeam
{
    Horizontal = 0,
    Vertical = 1,
}
