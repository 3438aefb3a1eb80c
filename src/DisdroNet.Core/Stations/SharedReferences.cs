namespace DisdroNet.Core.Stations;

/// <summary>Lets a station use a neighbour's instrument in place of its own.</summary>
public static class SharedReferences
{
    /// <param name="owner">Null leaves the station as it is.</param>
    public static Station WithGaugeOf(this Station station, Station? owner) =>
        owner is null
            ? station
            : station with { Gauge = owner.Gauge is { } gauge ? gauge with { DistanceM = DistanceM(station, owner), Exclusions = owner.Exclusions } : null };

    /// <param name="owner">Null leaves the station as it is.</param>
    public static Station WithExtinctionOf(this Station station, Station? owner) =>
        owner is null ? station : station with { Extinction = owner.Extinction with { DistanceM = DistanceM(station, owner), Exclusions = owner.Exclusions } };

    /// <summary>The periods in which the sensor, the gauge and the laser cannot all be used.</summary>
    public static IEnumerable<Period> ExclusionsOfAnyInstrument(this Station station) =>
        station.Exclusions.Concat(station.Gauge?.Exclusions ?? []).Concat(station.Extinction.Exclusions);

    private static double DistanceM(Station here, Station there) =>
        here.DistanceTo(there) ?? throw new BadInputException($"Stations '{here.Id}' and '{there.Id}' share an instrument, so both need a latitude and a longitude.");
}
