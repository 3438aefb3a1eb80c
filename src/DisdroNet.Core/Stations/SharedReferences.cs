namespace DisdroNet.Core.Stations;

/// <summary>Lets a station use a neighbour's instrument in place of its own.</summary>
public static class SharedReferences
{
    private const double EarthRadiusM = 6_371_000;

    /// <param name="owner">Null leaves the station as it is.</param>
    public static Station WithGaugeOf(this Station station, Station? owner) =>
        owner is null ? station : station with { Gauge = owner.Gauge is { } gauge ? gauge with { DistanceM = DistanceM(station, owner) } : null };

    /// <param name="owner">Null leaves the station as it is.</param>
    public static Station WithExtinctionOf(this Station station, Station? owner) =>
        owner is null ? station : station with { Extinction = owner.Extinction with { DistanceM = DistanceM(station, owner) } };

    private static double DistanceM(Station here, Station there)
    {
        if (here is not { Latitude: { } latitude, Longitude: { } longitude } || there is not { Latitude: { } north, Longitude: { } east })
        {
            throw new BadInputException($"Stations '{here.Id}' and '{there.Id}' share an instrument, so both need a latitude and a longitude.");
        }

        var eastward = Math.IEEERemainder(east - longitude, 360) * Math.Cos(double.DegreesToRadians(latitude));
        return EarthRadiusM * double.DegreesToRadians(double.Hypot(north - latitude, eastward));
    }
}
