using DisdroNet.Core.Stations;

namespace DisdroNet.Formats.Products;

/// <summary>Where a table of products comes from, for a format that has a place for it beside the table.</summary>
/// <param name="Units">By the names of the columns.</param>
internal sealed record Provenance(
    string Software, RadarSettingsDocument? Radar, IReadOnlyDictionary<string, string> Units, IReadOnlyList<StationProvenance> Stations)
{
    public static string ThisRelease { get; } = $"DisdroNet {typeof(Provenance).Assembly.GetName().Version?.ToString(3)}";
}

/// <summary>A station in a file of products, with whose its data are and the calibrations that sized its drops.</summary>
public sealed record StationProvenance(
    string Id, string? Name, double? Latitude, double? Longitude, double AltitudeM, Attribution? Attribution, IReadOnlyList<UsedCalibrationDocument> Calibrations)
{
    internal static StationProvenance Of(ProductFeed feed)
    {
        var station = feed.Header.Station;
        return new(
            station.Id, station.Name, station.Latitude, station.Longitude, station.AltitudeM, station.Attribution, [.. feed.Calibrations.Select(UsedCalibrationDocument.Of)]);
    }
}
