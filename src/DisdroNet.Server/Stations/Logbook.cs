using DisdroNet.Formats;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Stations;

/// <summary>Edits of a station's sensor swaps and excluded periods. Making the same entry twice makes it once.</summary>
internal static class Logbook
{
    public static StationDocument WithSwap(this StationDocument station, DateTime time) =>
        station with { SensorSwaps = [.. (station.SensorSwaps ?? []).Union([time]).Order()] };

    public static StationDocument WithoutSwap(this StationDocument station, DateTime time) =>
        station with { SensorSwaps = Without(station.SensorSwaps, swap => swap == time, $"sensor swap at {time:u}") };

    public static StationDocument WithExclusion(this StationDocument station, ExclusionDocument exclusion) =>
        station with { Exclusions = [.. (station.Exclusions ?? []).Union([exclusion]).OrderBy(period => period.From)] };

    public static StationDocument WithoutExclusion(this StationDocument station, DateTime from, DateTime to) =>
        station with { Exclusions = Without(station.Exclusions, period => period.From == from && period.To == to, $"exclusion from {from:u} to {to:u}") };

    private static List<T>? Without<T>(IReadOnlyList<T>? entries, Predicate<T> isMeant, string description)
    {
        List<T> kept = [.. entries ?? []];
        return kept.RemoveAll(isMeant) == 0 ? throw RefusedException.NotFound($"The station has no {description}.") : kept.Count == 0 ? null : kept;
    }
}
