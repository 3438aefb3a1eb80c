namespace DisdroNet.Server.Stations;

internal sealed class SilenceSettings(IConfiguration configuration)
{
    private const string SilenceKey = "Alerts:SilentAfterMinutes";

    /// <summary>Holds for the stations that have no setting of their own.</summary>
    public int SilentAfterMinutes { get; } = int.TryParse(configuration[SilenceKey] ?? "60", out var minutes) && minutes is > 0 and < 1_000_000
        ? minutes
        : throw new StartupException($"{SilenceKey} must be a whole number of minutes, from 1 to 999999.");
}
