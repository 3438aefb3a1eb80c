using System.Diagnostics;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing;
using DisdroNet.Testing.Servers;
using DisdroNet.Testing.Trials;
using Npgsql;

namespace DisdroNet.Benchmarks.Server;

/// <summary>Plays showers to a server a minute at a time, with nobody watching, and compares each minute's stored result with a full refit.</summary>
internal sealed class StalenessBenchmark : IBenchmark
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly double[] SizesM = [0.5e-3, 1e-3, 2e-3, 3e-3, 4e-3];

    private static readonly (string Name, Func<Scenario, Scenario> Make)[] Kinds =
    [
        ("sound", field => field),
        ("gauge only", field => field.WithoutLaser()),
        ("laser only", field => field.WithoutGauge()),
        ("blocked gauge", field => field.Blocked(0.6, 0.8)),
        ("sensor outage", field => field.Silent(0.6, 0.8)),
        ("fog", field => field.Foggy(0.6, 0.8)),
        ("false peaks", field => field.Noisy(0.6, 0.8)),
        ("gain step", field => field.GainStepping(0.6, 0.7)),
    ];

    public string Name => "staleness";

    public string Description => "How far a result that waits for its refit is from a full one, and how much later it flags a fault. Takes the stations of each kind (2).";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var scratch = new ScratchFolder();
        await using var server = await ServerProcess.StartAsync(new ServerSettings(scratch.FullName));
        await using var database = NpgsqlDataSource.Create(server.ConnectionString);
        var (stations, each) = (new List<Played>(), arguments is [var count] ? int.Parse(count, System.Globalization.CultureInfo.InvariantCulture) : 2);
        foreach (var (name, make) in Kinds.SelectMany(kind => Enumerable.Repeat(kind, each)))
        {
            // Twice the usual rate brings the 25 mm in a few hours.
            var seed = stations.Count + 1;
            var scenario = make(Scenario.Field(seed).With(model => model with { Rainfall = new SyntheticRainfall(seed) { MedianRateMPerS = 6e-3 / 3600 } }));
            var settings = StationDocument.From(scenario.Model.Station);
            stations.Add(new Played(name, scenario, settings, scenario.Model.Observe(scenario.DepthM), await RemoteStation.AddAsync(server, settings)));
        }

        var step = Stopwatch.StartNew();
        for (var end = stations[0].Scenario.Model.Start + Minute; stations.FindAll(station => end - Minute < station.Records.Span?.To) is [_, ..] running; end += Minute)
        {
            await Task.WhenAll(running.Select(station => station.Remote.UploadAsync(station.Records.Within(new Period(end - Minute, end)))));
            await LetPassAsync(database, Minute - step.Elapsed);
            step.Restart();
            foreach (var station in running)
            {
                station.Minutes.Add(new Moment(await StoredResultAsync(database, station.Remote.Id), FullRefit(station, end)));
            }
        }

        Console.WriteLine("Distance: the largest difference in size from 0.5 to 4 mm, over the width of the stored result's band there, in minutes with unused data.");
        Console.WriteLine("stations       minutes  median    95%    99%  largest  within a quarter  with other flags  refits a minute  minutes later to flag");
        foreach (var group in stations.GroupBy(station => station.Kind).Append(stations.GroupBy(_ => "all").Single()))
        {
            Console.WriteLine(Row(group.Key, [.. group]));
        }
    }

    private static string Row(string name, List<Played> stations)
    {
        var minutes = stations.SelectMany(station => station.Minutes).ToList();
        var stale = minutes.FindAll(minute => minute is { Stored.Curve: not null, Full.Curve: not null } && minute.Stored.Span != minute.Full.Span);
        double[] distances = [.. stale.Select(minute => minute.Distance).Order()];
        var refits = stations.Sum(station => station.Minutes.Select(minute => minute.Stored?.Span).Distinct().Count());
        var delays = stations.SelectMany(station => station.Scenario.Faults.Select(fault => DelayIn(station.Minutes, fault.Kind)));
        return $"{name,-14}{distances.Length,8}{At(0.5),8:0.000}{At(0.95),7:0.000}{At(0.99),7:0.000}{At(1),9:0.000}"
            + $"{(double)distances.Count(distance => distance <= 0.25) / distances.Length,18:0.0%}"
            + $"{stale.Count(minute => minute.Distance > 0.25 && minute.HasOtherFlags),12} of {distances.Count(distance => distance > 0.25),-2}"
            + $"{(double)refits / minutes.Count,17:0.00}  {string.Join(' ', delays)}";

        double At(double share) => distances[(int)(share * (distances.Length - 1))];
    }

    private static string DelayIn(List<Moment> minutes, FlagKind kind)
    {
        var (full, stored) = (minutes.FindIndex(minute => Shows(minute.Full)), minutes.FindIndex(minute => Shows(minute.Stored)));
        return full < 0 ? "(unflagged)" : stored < 0 ? "never" : $"{stored - full}";

        bool Shows(CalibrationResult? result) => result?.Flags.Any(flag => flag.Kind == kind) == true;
    }

    private static CalibrationResult FullRefit(Played played, DateTime end)
    {
        var (station, records) = (played.Settings.ToStation(), played.Records.Within(Period.Always with { To = end }));
        return Calibrator.Calibrate(station, RainWindow.Recent(station, WetHour.AllOf(records), Period.Always).Select(records), new CalibrationSettings());
    }

    private static async Task LetPassAsync(NpgsqlDataSource database, TimeSpan time)
    {
        await using var pass = database.CreateCommand("UPDATE pending_calibrations SET due_at = due_at - $1");
        pass.Parameters.Add(new() { Value = time });
        await pass.ExecuteNonQueryAsync();
        await using var due = database.CreateCommand("SELECT EXISTS (SELECT FROM pending_calibrations WHERE due_at < now() + interval '1 s')");
        while ((bool)(await due.ExecuteScalarAsync())!)
        {
            await Task.Delay(50);
        }
    }

    // From behind the API, where asking would bring on a refit.
    private static async Task<CalibrationResult?> StoredResultAsync(NpgsqlDataSource database, string stationId)
    {
        await using var query = database.CreateCommand(
            "SELECT result FROM current_calibrations AS latest JOIN calibrations ON id = calibration_id WHERE latest.station_id = $1");
        query.Parameters.Add(new() { Value = stationId });
        return await query.ExecuteScalarAsync() is string json ? CalibrationDocument.Parse(json).ToResult() : null;
    }

    private sealed record Played(string Kind, Scenario Scenario, StationDocument Settings, Observations Records, RemoteStation Remote)
    {
        public List<Moment> Minutes { get; } = [];
    }

    private sealed record Moment(CalibrationResult? Stored, CalibrationResult Full)
    {
        public double Distance => SizesM.Select(size => Stored!.Curve!.At(Stored.Curve.AmplitudeOf(size)))
            .Max(point => Math.Abs(Full.Curve!.At(point.Amplitude).DiameterM - point.DiameterM) / (point.HighM - point.LowM));

        public bool HasOtherFlags => !Stored!.Flags.Select(flag => flag.Kind).SequenceEqual(Full.Flags.Select(flag => flag.Kind));
    }
}
