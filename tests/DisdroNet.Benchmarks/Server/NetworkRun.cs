using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Headers;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Testing;
using DisdroNet.Testing.Servers;
using Microsoft.AspNetCore.SignalR.Client;
using Npgsql;

namespace DisdroNet.Benchmarks.Server;

/// <summary>One load on a fresh server. The stations' uploads are spread evenly over each minute, and a program listens at the hub.</summary>
internal sealed class NetworkRun(Load load, ServerProcess server, HttpClient http, NpgsqlDataSource database)
{
    private const int Samples = 10;

    // A server that is this far behind its stations when they stop has a queue that was growing.
    private static readonly TimeSpan LongestCatchingUp = TimeSpan.FromSeconds(10);

    private readonly Stopwatch clock = new();
    private readonly ConcurrentDictionary<string, ConcurrentQueue<TimeSpan>> storedAt = [];
    private readonly ConcurrentDictionary<long, TimeSpan> announcedAt = [];
    private int refusals;
    private double mostMegabytes;

    /// <param name="whenReady">Called once the stations are set up. The load starts when it returns.</param>
    public static async Task<LoadResult> RunAsync(Load load, List<SteadyRain> kinds, string program, Func<Task> whenReady)
    {
        using var scratch = new ScratchFolder();
        await using var server = await ServerProcess.StartAsync(new ServerSettings(scratch.FullName) { Program = program });
        await using var database = NpgsqlDataSource.Create($"{server.ConnectionString};Command Timeout=0");
        using var http = server.Client();
        http.Timeout = TimeSpan.FromMinutes(10);
        return await new NetworkRun(load, server, http, database).RunAsync(kinds, whenReady);
    }

    private async Task<LoadResult> RunAsync(List<SteadyRain> kinds, Func<Task> whenReady)
    {
        var stations = await PrepareAsync(kinds);
        await whenReady();
        var watched = stations.FindAll(station => load.IsWatched(station.Index));
        await using var hub = await ListenAsync(watched.ToDictionary(station => station.Remote.Id, station => station.Remote));
        var (start, diskBefore) = (Usage.Of(server), await DiskAsync());
        clock.Start();
        await Task.WhenAll([.. stations.Select(PlayAsync), SampleAsync()]);
        await SettleAsync();
        var (behind, end) = (clock.Elapsed - load.Length, Usage.Of(server));

        var (disk, drops) = (await DiskAsync(), stations.Sum(station => station.Rain.Minutes.Sum(files => (long)files[^1].Records)));
        var (stationMinutes, metrics) = ((double)load.Stations * load.Minutes, await Metrics.OfAsync(server));
        var calibrated = await QueryAsync("SELECT count(*) FROM current_calibrations JOIN calibrations ON id = calibration_id WHERE result->>'a' IS NOT NULL");
        Console.WriteLine($"Caught up {behind.TotalSeconds:0.0} s after the end; {refusals} uploads refused; {announcedAt.Count / stationMinutes:0.00} results per station-minute; "
            + $"{drops / stationMinutes / 60:0.0} drops a second; {calibrated} stations have a curve.");
        Console.WriteLine($"Disk per station-minute: {(disk.Blocks - diskBefore.Blocks) / stationMinutes / 1000:0.0} kB for the records, "
            + $"which is {(double)(disk.Blocks - diskBefore.Blocks) / (disk.Packed - diskBefore.Packed):0.00} times their own bytes, and "
            + $"{(disk.Results - diskBefore.Results) / stationMinutes / 1000:0.0} kB of results. "
            + $"A result took {1000 * metrics.Sum("disdronet_calibration_duration_seconds_sum") / metrics.Sum("disdronet_calibration_duration_seconds_count"):0} ms on average.");
        var stored = stations.SelectMany(station => storedAt[station.Remote.Id].Select((time, minute) => (time - DueAt(station, minute)).TotalSeconds));
        var keptUp = behind < LongestCatchingUp && refusals == 0;
        return new LoadResult(load, [.. stored.Order()], await CalibratedLatenciesAsync(watched), start, end, mostMegabytes, load.Length + behind, keptUp);
    }

    private async Task<List<PlayedStation>> PrepareAsync(List<SteadyRain> kinds)
    {
        var pastPeaks = kinds.Average(rain => rain.Past.Where(file => file.Series == SeriesKind.Peaks).Sum(file => file.Records));
        Console.WriteLine($"\n{load.Stations} stations at {load.Speed} times real speed, each with {pastPeaks:N0} peaks behind it (server process {server.ProcessId}).");
        var stations = new PlayedStation[load.Stations];
        await Parallel.ForAsync(0, load.Stations, async (index, _) =>
            stations[index] = new PlayedStation(index, await RemoteStation.AddAsync(server, load.Place(kinds[index % kinds.Count].Settings, index)), kinds[index % kinds.Count]));
        foreach (var station in stations.Take(kinds.Count))
        {
            await UploadAsync(station, station.Rain.Past);
            await Eventually.ReadAsync(() => station.Remote.GetAsync("/calibration/job"), job => !(bool)job["pending"]!);
        }

        var copies = stations.Skip(kinds.Count).ToList();
        await StationCopies.MakeAsync(
            database, [.. copies.Select(station => station.Remote.Id)], [.. copies.Select(station => stations[station.Index % kinds.Count].Remote.Id)]);
        while (await QueryAsync("SELECT count(*) FROM station_statuses WHERE verdict IS NOT NULL") < load.Stations && load.PastHours > 0)
        {
            await Task.Delay(250);
        }

        return [.. stations];
    }

    private async Task<HubConnection> ListenAsync(Dictionary<string, RemoteStation> watched)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(server.Address, "/hubs/network"), options => options.AccessTokenProvider = () => Task.FromResult<string?>(ServerProcess.AdminToken)).Build();
        hub.On<News>("calibrated", news => announcedAt[news.CalibrationId] = clock.Elapsed);
        hub.On<News>("dataStored", news =>
        {
            if (news.Series == SeriesKind.Peaks.Name())
            {
                storedAt.GetOrAdd(news.StationId, _ => []).Enqueue(clock.Elapsed);
                _ = watched.TryGetValue(news.StationId, out var station) ? http.GetStringAsync($"{station.Path}/calibration/job") : null;
            }
        });
        await hub.StartAsync();
        return hub;
    }

    // Latencies count from here and not from the sending, so that a server which holds its stations up does not look quick.
    private TimeSpan DueAt(PlayedStation station, int minute) => load.Minute * (minute + (double)station.Index / load.Stations);

    private async Task PlayAsync(PlayedStation station)
    {
        for (var minute = 0; minute < load.Minutes; minute++)
        {
            await WaitUntilAsync(DueAt(station, minute));
            await UploadAsync(station, station.Rain.Minutes[minute]);
        }
    }

    private Task WaitUntilAsync(TimeSpan time) => time - clock.Elapsed is { Ticks: > 0 } wait ? Task.Delay(wait) : Task.CompletedTask;

    private async Task UploadAsync(PlayedStation station, SteadyRain.Upload[] files)
    {
        foreach (var file in files)
        {
            while (await SendAsync(station, file) is { } wait)
            {
                Interlocked.Increment(ref refusals);
                await Task.Delay(wait);
            }
        }
    }

    /// <returns>How long to wait before sending it again; null once it is stored.</returns>
    private async Task<TimeSpan?> SendAsync(PlayedStation station, SteadyRain.Upload file)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{station.Remote.Path}/{file.Series.Name()}") { Content = new ByteArrayContent(file.Csv) };
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", station.Remote.Key);
        using var reply = await http.SendAsync(request);
        return reply.IsSuccessStatusCode ? null : reply.Headers.RetryAfter?.Delta ?? throw new HttpRequestException($"{reply.StatusCode}: {server.Output}");
    }

    private async Task SampleAsync()
    {
        Console.WriteLine("process  time  waiting  longest wait  oldest rain rate  server  database  (processor, then memory)");
        var (before, then) = (Usage.Of(server), TimeSpan.Zero);
        for (var sample = 1; sample <= Samples; sample++)
        {
            await WaitUntilAsync(load.Length * sample / Samples);
            var (now, time, metrics) = (Usage.Of(server), clock.Elapsed, await Metrics.OfAsync(server));
            var rateAgeS = await QueryAsync("SELECT extract(epoch FROM now() - min(reviewed_at))::bigint FROM station_statuses");
            mostMegabytes = Math.Max(mostMegabytes, now.ServerMegabytes);
            Console.WriteLine($"{server.ProcessId,7}{time.TotalSeconds,4:0} s{metrics.Sum("disdronet_stations_waiting"),9}{metrics.Sum("disdronet_stations_longest_wait_seconds"),12:0.0} s"
                + $"{rateAgeS,16} s{(now.Server - before.Server) / (time - then),8:0%}{(now.Database - before.Database) / (time - then),10:0%}{now.ServerMegabytes,7:0} MB{now.DatabaseMegabytes,5:0} MB");
            (before, then) = (now, time);
        }
    }

    // Until the refits that the uploads brought on are done. Those that may wait would have come with the next minutes.
    private async Task SettleAsync()
    {
        while (await QueryAsync("SELECT count(*) FROM pending_calibrations WHERE due_at < (SELECT max(last_contact_at) FROM stations) + interval '2 s'") > 0)
        {
            await Task.Delay(250);
        }

        // The last announcement is on its way.
        await Task.Delay(250);
    }

    // Until the first result that is announced after a minute's peaks were stored, and that reaches to the last of them.
    private async Task<double[]> CalibratedLatenciesAsync(List<PlayedStation> stations)
    {
        var results = new List<(string Station, DateTime DataTo, TimeSpan AnnouncedAt)>();
        await using (var query = database.CreateCommand("SELECT id, station_id, data_to FROM calibrations WHERE method = 0 AND data_to IS NOT NULL"))
        await using (var rows = await query.ExecuteReaderAsync())
        {
            while (await rows.ReadAsync())
            {
                results.AddRange(announcedAt.TryGetValue(rows.GetInt64(0), out var time) ? [(rows.GetString(1), rows.GetDateTime(2), time)] : []);
            }
        }

        var byStation = results.OrderBy(result => result.AnnouncedAt).ToLookup(result => result.Station);
        return [.. stations.SelectMany(station => storedAt[station.Remote.Id].Select((stored, minute) =>
            (byStation[station.Remote.Id].First(result => result.AnnouncedAt >= stored && result.DataTo >= station.Rain.Minutes[minute][^1].Last).AnnouncedAt
                - DueAt(station, minute)).TotalSeconds)).Order()];
    }

    private async Task<(long Blocks, long Packed, long Results)> DiskAsync() =>
        (await QueryAsync(Disk.OfRecords), await QueryAsync(Disk.Packed), await QueryAsync("SELECT pg_total_relation_size('calibrations')"));

    private async Task<long> QueryAsync(string sql)
    {
        await using var command = database.CreateCommand(sql);
        return (long)(await command.ExecuteScalarAsync())!;
    }

    private sealed record PlayedStation(int Index, RemoteStation Remote, SteadyRain Rain);

    private sealed record News(string StationId, string? Series, long CalibrationId);
}
