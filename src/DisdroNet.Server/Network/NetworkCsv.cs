using DisdroNet.Core.Network;

namespace DisdroNet.Server.Network;

/// <summary>The network's results as long tables. Each row of a slice has its own time and place, so that it can be matched to a radar's gate.</summary>
internal sealed record NetworkCsv(string[] Header, IEnumerable<object?[]> Rows)
{
    private static readonly string[] Where = ["time", "latitude", "longitude", "height_m", "altitude_m"];

    public static NetworkCsv Of(Variability variability) => new(
        ["quantity", "first_station", "second_station", "distance_m", "correlation", "steps", "fitted_correlation"],
        from part in new[] { ("R", variability.RainRate), ("Dm", variability.MassWeightedDiameter), ("Z", variability.Reflectivity) }
        from pair in part.Item2.Pairs
        select new object?[] { part.Item1, pair.FirstId, pair.SecondId, Round(pair.DistanceM), pair.Correlation, pair.Steps, part.Item2.Decay?.At(pair.DistanceM) });

    public static NetworkCsv Of(IEnumerable<MapGrid> maps, string column, VolumeAir air) => new(
        [.. Where, column],
        from map in maps
        from row in map.Latitudes.Index()
        from cell in map.Longitudes.Index()
        select Row(map.Time, new GeoPoint(row.Item, cell.Item), map.HeightM, air, Round(map.Values[row.Index][cell.Index])));

    public static NetworkCsv Of(VerticalSection section, VolumeAir air) => new(
        [.. Where, "distance_m", "reflectivity_dbz"],
        from row in section.HeightsM.Index()
        from cell in section.DistancesM.Index()
        let place = Between(section.From, section.To, cell.Index / (section.DistancesM.Count - 1.0))
        select Row(section.Time, place, row.Item, air, Round(cell.Item), Round(section.ReflectivityDbz[row.Index][cell.Index])));

    public static NetworkCsv Of(PointSpectrum point, VolumeAir air) => new(
        [.. Where, "diameter_lower_mm", "diameter_upper_mm", "concentration_per_m3_mm"],
        point.Classes.Select(sizes => Row(
            point.Time, new GeoPoint(point.Latitude, point.Longitude), point.HeightM, air, Round(sizes.LowerMm), Round(sizes.UpperMm), sizes.ConcentrationPerM3Mm)));

    private static GeoPoint Between(GeoPoint from, GeoPoint to, double share) => new(
        double.Lerp(from.Latitude, to.Latitude, share), Math.IEEERemainder(from.Longitude + share * Math.IEEERemainder(to.Longitude - from.Longitude, 360), 360));

    private static object?[] Row(DateTime time, GeoPoint place, double heightM, VolumeAir air, params object?[] values) =>
        [time, Math.Round(place.Latitude, 6), Math.Round(place.Longitude, 6), Round(heightM), Round(air.GroundAltitudeM + heightM), .. values];

    private static double? Round(double? value) => value is { } number ? Math.Round(number, 3) : null;
}
