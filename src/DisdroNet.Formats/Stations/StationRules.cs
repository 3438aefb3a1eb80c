using DisdroNet.Core;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Stations;
using DisdroNet.Formats.Clocks;

namespace DisdroNet.Formats.Stations;

/// <summary>What a station's fields may hold. The ranges are wide, yet catch a value in the wrong unit.</summary>
internal static class StationRules
{
    private const int LongestText = 200;
    private const int MostPeriods = 1000;
    private const int MostPeers = 50;
    private const string IdRule = "must be 1 to 64 letters, digits, dots, hyphens and underscores, beginning and ending with a letter or digit";

    public static void Check(StationDocument station)
    {
        Require(!string.IsNullOrEmpty(station.Id), "id", "is required");
        Require(StationDocument.IsValidId(station.Id), "id", IdRule);
        CheckText(station.Name, "name");
        CheckText(station.Attribution?.Creator, "attribution.creator");
        CheckText(station.Attribution?.Institution, "attribution.institution");
        CheckText(station.Attribution?.License, "attribution.license");
        CheckRange(station.Latitude, "latitude", -90, 90);
        CheckRange(station.Longitude, "longitude", -180, 180);
        CheckRange(station.AltitudeM, "altitudeM", -500, 9000);
        Require(station.FallSpeed is null || FallSpeedLaw.Named(station.FallSpeed) is not null,
            "fallSpeed", $"must be one of {string.Join(", ", FallSpeedLaw.All)}");
        CheckInstruments(station);
        CheckPeriods(station);
        CheckNeighbour(station, station.GaugeFrom, "gaugeFrom");
        CheckNeighbour(station, station.ExtinctionFrom, "extinctionFrom");
        Require(station.Peers is not { Count: > MostPeers }, "peers", $"may list at most {MostPeers} stations");
        foreach (var (index, peer) in (station.Peers ?? []).Index())
        {
            CheckNeighbour(station, peer ?? "", $"peers[{index}]");
        }

        foreach (var (series, options) in station.Files ?? new Dictionary<string, ReadOptions>())
        {
            CheckOptions(series, options);
        }
    }

    private static void CheckInstruments(StationDocument station)
    {
        Require(station.Sensor is { AreaCm2: not 0 }, "sensor.areaCm2", "is required, and above 0");
        CheckRange(station.Sensor.ThiesAu, "sensor.thiesAu", 800, 1300);
        CheckRange(station.Sensor.AreaCm2, "sensor.areaCm2", 0.1, 100_000);
        CheckRange(station.Sensor.DeadTimeMs, "sensor.deadTimeMs", 0, 1000);
        CheckRange(station.Sensor.Threshold, "sensor.threshold", 0, 1);
        CheckRange(station.Sensor.BeamWidthMm, "sensor.beamWidthMm", 1, 1000);
        CheckSpread(station.Sensor.Spread);
        CheckText(station.Sensor.Model, "sensor.model");
        CheckRange(station.Sensor.SizeUncertainty, "sensor.sizeUncertainty", 0, 0.5);
        Require(station.Gauge is not { TipDepthMm: 0 }, "gauge.tipDepthMm", "is required where there is a gauge, and above 0");
        CheckRange(station.Gauge?.TipDepthMm, "gauge.tipDepthMm", 0.001, 10);
        CheckRange(station.Gauge?.TipTimeS, "gauge.tipTimeS", 0, 10);
        CheckRange(station.Gauge?.ScaleUncertainty, "gauge.scaleUncertainty", 0, 1);
        CheckRange(station.Extinction?.Efficiency, "extinction.efficiency", 0.1, 10);
        CheckRange(station.Extinction?.ScaleUncertainty, "extinction.scaleUncertainty", 0, 1);
        CheckRange(station.Radar?.ScaleUncertainty, "radar.scaleUncertainty", 0, 2);
    }

    private static void CheckSpread(SpreadDocument? spread)
    {
        Require(spread is not { Drips.Count: > DripTest.MostDrips }, "sensor.spread", $"may list at most {DripTest.MostDrips} amplitudes");
        try
        {
            spread?.ToSpread();
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"The station's sensor.spread cannot be used. {error.Message}", error);
        }
    }

    private static void CheckPeriods(StationDocument station)
    {
        Require(station.Exclusions is not { Count: > MostPeriods }, "exclusions", $"may list at most {MostPeriods} periods");
        Require(station.SensorSwaps is not { Count: > MostPeriods }, "sensorSwaps", $"may list at most {MostPeriods} times");
        foreach (var (index, exclusion) in (station.Exclusions ?? []).Index())
        {
            Require(exclusion is not null && exclusion.From != default && exclusion.To != default, $"exclusions[{index}]", "needs a from and a to");
            Require(exclusion!.To > exclusion.From, $"exclusions[{index}].to", "must be later than its from");
            CheckText(exclusion.Reason, $"exclusions[{index}].reason");
        }
    }

    private static void CheckNeighbour(StationDocument station, string? id, string field)
    {
        Require(id is null || StationDocument.IsValidId(id), field, IdRule);
        Require(id != station.Id, field, "must name another station");
    }

    private static void CheckOptions(string series, ReadOptions? options)
    {
        Require(SeriesNames.Parse(series) is not null, "files", $"may only list {SeriesNames.Listed}");
        Require(options is not null, $"files.{series}", "must be an object");
        CheckText(options!.Column, $"files.{series}.column");
        Require(options.DateOrder is not { } order || Enum.IsDefined(order), $"files.{series}.dateOrder", "must be dmy, mdy or ymd");
        CheckText(options.Where, $"files.{series}.where");
        CheckText(options.Unit, $"files.{series}.unit");
        CheckText(options.WindColumn, $"files.{series}.windColumn");
        CheckText(options.WindUnit, $"files.{series}.windUnit");
        CheckText(options.TemperatureColumn, $"files.{series}.temperatureColumn");
        CheckText(options.TemperatureUnit, $"files.{series}.temperatureUnit");
        CheckText(options.TimeZone, $"files.{series}.timeZone");
        Require(string.IsNullOrWhiteSpace(options.TimeZone) || Zones.Named(options.TimeZone) is not null,
            $"files.{series}.timeZone", "must be a time zone such as UTC, -05:00 or America/Lima");
        CheckRange(options.TipDepthMm, $"files.{series}.tipDepthMm", 0.001, 10);
    }

    private static void CheckText(string? text, string field) =>
        Require(text is null || (text.Length <= LongestText && !text.Any(char.IsControl)),
            field, $"must be one line of at most {LongestText} characters");

    private static void CheckRange(double? value, string field, double least, double most) =>
        Require(value is null || (value >= least && value <= most), field, FormattableString.Invariant($"must be from {least} to {most}, not {value}"));

    private static void Require(bool holds, string field, string rule)
    {
        if (!holds)
        {
            throw new BadInputException($"The station's {field} {rule}.");
        }
    }
}
