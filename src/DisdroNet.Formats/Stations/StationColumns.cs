namespace DisdroNet.Formats.Stations;

/// <summary>The columns of a <see cref="StationList"/>.</summary>
internal static class StationColumns
{
    public const string Retired = "retired";

    /// <summary>Each with its other spellings, among them its path in station.json. New ones go last, so that the others keep their places.</summary>
    public static (string Name, string[] Aliases, Func<StationDocument, object?> Value)[] All { get; } =
    [
        ("id", ["stationId"], station => station.Id),
        ("name", ["stationName"], station => station.Name),
        ("latitude", ["lat"], station => station.Latitude),
        ("longitude", ["lon", "long", "lng"], station => station.Longitude),
        ("altitudeM", ["elevationM"], station => station.AltitudeM),
        ("areaCm2", ["sensor.areaCm2"], station => station.Sensor.AreaCm2),
        ("deadTimeMs", ["sensor.deadTimeMs"], station => station.Sensor.DeadTimeMs),
        ("threshold", ["sensor.threshold"], station => station.Sensor.Threshold),
        ("beamWidthMm", ["sensor.beamWidthMm"], station => station.Sensor.BeamWidthMm),
        ("tipDepthMm", ["gauge.tipDepthMm"], station => station.Gauge?.TipDepthMm),
        ("tipTimeS", ["gauge.tipTimeS"], station => station.Gauge?.TipTimeS),
        ("gaugeScaleUncertainty", [], station => station.Gauge?.ScaleUncertainty),
        ("efficiency", ["extinction.efficiency"], station => station.Extinction?.Efficiency),
        ("extinctionScaleUncertainty", [], station => station.Extinction?.ScaleUncertainty),
        ("radarScaleUncertainty", [], station => station.Radar?.ScaleUncertainty),
        ("fallSpeed", [], station => station.FallSpeed),
        ("gaugeFrom", [], station => station.GaugeFrom),
        ("extinctionFrom", [], station => station.ExtinctionFrom),
        (Retired, [], _ => null),
        ("spread", ["sensor.spread"], station => station.Sensor.Spread?.ToNumber()),
        ("thiesAu", ["sensor.thiesAu"], station => station.Sensor.ThiesAu),
        ("model", ["sensor.model"], station => station.Sensor.Model),
        ("sizeUncertainty", ["sensor.sizeUncertainty"], station => station.Sensor.SizeUncertainty),
        ("peers", [], station => station.Peers is { } peers ? string.Join(' ', peers) : null),
    ];

    /// <summary>The columns that hold no numbers.</summary>
    public static string[] Text { get; } = ["id", "name", "fallSpeed", "gaugeFrom", "extinctionFrom", Retired, "model", "peers"];

    /// <summary>The column that a title means, whatever its case and punctuation; null where there is none.</summary>
    public static string? Named(string title) =>
        All.FirstOrDefault(column => column.Aliases.Append(column.Name).Any(spelling => Key(spelling) == Key(title))).Name;

    private static string Key(string title) => string.Concat(title.Replace('²', '2').Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
