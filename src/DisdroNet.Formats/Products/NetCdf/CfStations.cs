using DisdroNet.Core.Stations;
using static DisdroNet.Formats.Products.NetCdf.CfVariables;

namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>What a file of products says of its stations and of how it was made.</summary>
/// <param name="dimensions">That of the stations, or none in one station's file.</param>
internal sealed class CfStations(IReadOnlyList<ProductFeed> feeds, Dimension[] dimensions)
{
    private readonly Station[] stations = [.. feeds.Select(feed => feed.Header.Station)];

    // CF requires a time series to have a position.
    private bool IsTimeSeries => stations.All(HasPosition);

    public (string, object?)[] GlobalAttributes()
    {
        var (header, only) = (feeds[0].Header, dimensions is [] ? stations[0] : null);
        var radar = RadarSettingsDocument.Of(header.Radar);
        string? OfOwners(Func<Attribution, string?> part) =>
            string.Join("; ", stations.Select(station => station.Attribution).OfType<Attribution>().Select(part).OfType<string>().Distinct()) is { Length: > 0 } all ? all : null;

        return
        [
            ("Conventions", "CF-1.8"),
            ("featureType", IsTimeSeries ? "timeSeries" : null),
            ("title", $"Drop size distributions at {(only is null ? "a network of stations" : only.Name ?? only.Id)}"),
            ("source", Provenance.ThisRelease),
            ("references", "Lane, Kasparis, Metzger and Jones (2014), In situ disdrometer calibration using multiple DSD moments, arXiv:1406.1223"),
            ("comment", header.IsAsReported
                ? "Sizes are as the sensor reported them, without calibration."
                : "Each drop is sized by the calibration that holds at its time; see the variables named calibration_*."),
            ("creator_name", OfOwners(owner => owner.Creator)),
            ("institution", OfOwners(owner => owner.Institution)),
            ("license", OfOwners(owner => owner.License)),
            ("station_name", only?.Name),
            ("sensor_area_m2", only?.Sensor.AreaM2),
            ("sensor_beam_width_m", only?.Sensor.BeamWidthM),
            ("sensor_dead_time_s", only?.Sensor.DeadTime.TotalSeconds),
            ("fall_speed_law", only?.FallSpeed.Name),
            ("radar_frequency_ghz", radar?.FrequencyGhz),
            ("radar_temperature_c", radar?.TemperatureC),
            ("radar_canting_deg", radar?.CantingDeg),
            ("radar_drop_shape", radar?.Shape),
            ("radar_beam", radar?.Beam),
        ];
    }

    public IEnumerable<Variable> Coordinates()
    {
        yield return Texts("station", "Station", dimensions, stations.Select(station => station.Id)).With(("cf_role", IsTimeSeries ? "timeseries_id" : null));
        yield return Coordinate("altitude", "m", "Altitude", dimensions, stations.Select(station => station.AltitudeM))
            .With(("standard_name", "altitude"), ("positive", "up"));
        if (stations.Any(HasPosition))
        {
            yield return Degrees("latitude", "degrees_north", "Latitude", station => station.Latitude);
            yield return Degrees("longitude", "degrees_east", "Longitude", station => station.Longitude);
        }
    }

    /// <summary>What one station's file has in its attributes.</summary>
    public Variable[] Descriptions() => dimensions is [] ? [] :
    [
        Texts("station_name", "Name", dimensions, stations.Select(station => station.Name)),
        Texts("creator_name", "Who made the data", dimensions, stations.Select(station => station.Attribution?.Creator)),
        Texts("institution", "Institution", dimensions, stations.Select(station => station.Attribution?.Institution)),
        Texts("license", "Terms of use", dimensions, stations.Select(station => station.Attribution?.License)),
        Texts("fall_speed_law", "Fall-speed law", dimensions, stations.Select(station => station.FallSpeed.Name)),
        Coordinate("sensor_area", "m2", "Area of the sensor", dimensions, stations.Select(station => station.Sensor.AreaM2)),
        Quantity("sensor_beam_width", "m", "Width of an optical sensor's beam", dimensions, stations.Select(station => station.Sensor.BeamWidthM)),
        Coordinate("sensor_dead_time", "s", "Stated dead time", dimensions, stations.Select(station => station.Sensor.DeadTime.TotalSeconds)),
    ];

    private static bool HasPosition(Station station) => station is { Latitude: not null, Longitude: not null };

    private Variable Degrees(string name, string units, string longName, Func<Station, double?> of) =>
        Coordinate(name, units, longName, dimensions, stations.Select(station => of(station) ?? double.NaN))
            .With(("standard_name", name), ("_FillValue", IsTimeSeries ? null : double.NaN));
}
