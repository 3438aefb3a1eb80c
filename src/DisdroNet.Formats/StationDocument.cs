using System.Text.Json;
using DisdroNet.Core;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats.Stations;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>A station as station.json and the API spell it. A field that is null takes its default.</summary>
public record StationDocument
{
    /// <summary>1 to 64 letters, digits, dots, hyphens and underscores, beginning and ending with a letter or digit.</summary>
    public string Id { get; init; } = "";

    /// <summary>What pages call the station. By default, its id.</summary>
    public string? Name { get; init; }

    /// <summary>Whose the data are, for the NetCDF files of products.</summary>
    public Attribution? Attribution { get; init; }

    /// <summary>Degrees north.</summary>
    public double? Latitude { get; init; }

    /// <summary>Degrees east.</summary>
    public double? Longitude { get; init; }

    /// <summary>Above sea level. Drops fall faster in thin air.</summary>
    public double? AltitudeM { get; init; }

    /// <summary>The disdrometer.</summary>
    public SensorDocument Sensor { get; init; } = new();

    /// <summary>Null where the station has no gauge of its own.</summary>
    public GaugeDocument? Gauge { get; init; }

    /// <summary>The laser or visibility sensor.</summary>
    public ExtinctionDocument? Extinction { get; init; }

    /// <summary>The radar whose reflectivity the station has.</summary>
    public RadarDocument? Radar { get; init; }

    /// <summary>The fall-speed law: beard-1976 (the default), atlas-1973 or atlas-ulbrich-1977.</summary>
    public string? FallSpeed { get; init; }

    /// <summary>Periods whose data no calibration may use.</summary>
    public IReadOnlyList<ExclusionDocument>? Exclusions { get; init; }

    /// <summary>When the sensor was replaced.</summary>
    public IReadOnlyList<DateTime>? SensorSwaps { get; init; }

    /// <summary>The id of the neighbour whose gauge this station uses.</summary>
    public string? GaugeFrom { get; init; }

    /// <summary>The id of the neighbour whose extinction this station uses.</summary>
    public string? ExtinctionFrom { get; init; }

    /// <summary>The ids of calibrated stations nearby, whose drops this sensor's are matched to.</summary>
    public IReadOnlyList<string>? Peers { get; init; }

    /// <summary>How to read this station's files, by the name of the series.</summary>
    public IReadOnlyDictionary<string, ReadOptions>? Files { get; init; }

    /// <summary>Reads and validates a station.json.</summary>
    /// <exception cref="BadInputException">The message names the field at fault.</exception>
    public static StationDocument Parse(Stream json) => Parse(StationJson.TextOf(json));

    /// <inheritdoc cref="Parse(Stream)"/>
    /// <param name="unknownFields">Those that were ignored. A later version may have written them, or they may be misspelt.</param>
    public static StationDocument Parse(Stream json, out IReadOnlyList<string> unknownFields)
    {
        var text = StationJson.TextOf(json);
        var station = Parse(text);
        unknownFields = StationJson.UnknownFields(text);
        return station;
    }

    /// <inheritdoc cref="Parse(Stream)"/>
    public static StationDocument Parse(string json) => StationJson.Parse(json).Validate();

    /// <summary>Whether a text may be a station's id, which makes it safe in a URL and as a file name.</summary>
    public static bool IsValidId(string? id) =>
        id is { Length: > 0 and <= 64 } && char.IsAsciiLetterOrDigit(id[0]) && char.IsAsciiLetterOrDigit(id[^1])
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.') && !id.Contains("..", StringComparison.Ordinal);

    public static StationDocument From(Station station) => new()
    {
        Id = station.Id,
        Name = station.Name,
        Attribution = station.Attribution,
        Latitude = station.Latitude,
        Longitude = station.Longitude,
        AltitudeM = station.AltitudeM,
        Sensor = new SensorDocument
        {
            AreaCm2 = Decimals.Times(station.Sensor.AreaM2, 10_000),
            DeadTimeMs = station.Sensor.DeadTime.TotalMilliseconds,
            Threshold = station.Sensor.Threshold,
            BeamWidthMm = station.Sensor.BeamWidthM is { } width ? Decimals.Times(width, 1000) : null,
            Spread = station.Sensor.Spread is { } spread ? SpreadDocument.From(spread) : null,
            Model = station.Sensor.Model,
            SizeUncertainty = station.Sensor.SizeUncertainty,
        },
        Gauge = station.Gauge is not { } gauge ? null : new GaugeDocument
        {
            TipDepthMm = Decimals.Times(gauge.TipDepthM, 1000),
            TipTimeS = gauge.TipTime.TotalSeconds,
            ScaleUncertainty = gauge.ScaleUncertainty,
        },
        Extinction = station.Extinction == new ExtinctionMeter()
            ? null
            : new ExtinctionDocument { Efficiency = station.Extinction.Efficiency, ScaleUncertainty = station.Extinction.ScaleUncertainty },
        Radar = station.Radar == new Radar() ? null
            : new RadarDocument { ScaleUncertainty = station.Radar.ScaleUncertainty, Calibrates = station.Radar.Calibrates ? null : false },
        FallSpeed = station.FallSpeed.Name,
        Exclusions = station.Exclusions.Count == 0 ? null : [.. station.Exclusions.Select(period => new ExclusionDocument(period.From, period.To))],
        SensorSwaps = station.SensorSwaps.Count == 0 ? null : station.SensorSwaps,
        Peers = station.Peers.Count == 0 ? null : station.Peers,
    };

    /// <summary>Checks a document that was made in code or bound from a form.</summary>
    /// <returns>This document.</returns>
    /// <exception cref="BadInputException">The message names the field at fault.</exception>
    public StationDocument Validate()
    {
        StationRules.Check(this);
        return this;
    }

    /// <summary>The station in SI units, with the defaults filled in.</summary>
    public Station ToStation() => new(Validate().Id, Sensor.ToSensor())
    {
        Name = Name,
        Attribution = Attribution,
        Latitude = Latitude,
        Longitude = Longitude,
        AltitudeM = AltitudeM ?? 0,
        Gauge = Gauge?.ToGauge(),
        Extinction = (Extinction ?? new()).ToMeter(),
        Radar = (Radar ?? new()).ToRadar(),
        FallSpeed = FallSpeed is null ? FallSpeedLaw.Beard1976 : FallSpeedLaw.Named(FallSpeed)!,
        Exclusions = [.. (Exclusions ?? []).Select(period => new Period(Utc(period.From), Utc(period.To))).OrderBy(period => period.From)],
        SensorSwaps = [.. (SensorSwaps ?? []).Select(Utc).Order()],
        Peers = [.. (Peers ?? []).Distinct()],
    };

    public string ToJson() => JsonSerializer.Serialize(this, StationJson.TypeInfo);

    /// <summary>The options that the station remembers for a series. The depth of a tip defaults to the gauge's.</summary>
    public ReadOptions ReadOptionsFor(SeriesKind kind)
    {
        var remembered = Files?.FirstOrDefault(entry => SeriesNames.Parse(entry.Key) == kind).Value ?? ReadOptions.None;
        return kind == SeriesKind.Tips ? remembered.Or(new ReadOptions { TipDepthMm = Gauge?.TipDepthMm }) : remembered;
    }

    /// <summary>This station, remembering other options for a series.</summary>
    public StationDocument WithReadOptions(SeriesKind kind, ReadOptions options)
    {
        // A copy of the gauge's depth would go stale when the gauge is corrected.
        var remembered = kind != SeriesKind.Tips || options.TipDepthMm == Gauge?.TipDepthMm ? options with { TipDepthMm = null } : options;
        var files = Files?.Where(entry => SeriesNames.Parse(entry.Key) != kind).ToDictionary() ?? [];
        if (remembered != ReadOptions.None)
        {
            files[kind.Name()] = remembered;
        }

        return this with { Files = files.Count == 0 ? null : files };
    }

    private static DateTime Utc(DateTime time) =>
        time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : DateTime.SpecifyKind(time, DateTimeKind.Utc);
}
