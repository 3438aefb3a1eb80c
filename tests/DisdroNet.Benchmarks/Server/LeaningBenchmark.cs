using System.Globalization;
using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing;
using DisdroNet.Testing.Servers;
using Npgsql;

namespace DisdroNet.Benchmarks.Server;

/// <summary>Stations 500 m apart, all of one model, a tenth of them with a gauge. They share a few simulated records, since only the work is measured.</summary>
internal sealed class LeaningBenchmark : IBenchmark
{
    private const int GaugeEvery = 10, Records = 7, LiveMinutes = 2;
    private const double SpacingM = 500;

    private static readonly TimeSpan Past = TimeSpan.FromHours(2);

    public string Name => "leaning";

    public string Description => "The server's processor time for peers, models, witnesses and planning, as the network grows. [STATIONS...]";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        var rain = new SyntheticRainfall(1) { WetShare = 1, RateSpread = 0.3, MedianRateMPerS = 2e-3 / 3600 };
        var models = Enumerable.Range(1, Records).Select(seed => StationModel.Field(seed) with { Rainfall = rain, Laser = null }).ToList();
        var records = models.ConvertAll(model => new StationSimulator(model).Advance(model.Start + Past + TimeSpan.FromMinutes(LiveMinutes)));
        Console.WriteLine("Processor time of the server and its database, in ms for each station. In brackets, the results that were kept for each.");
        Console.WriteLine("stations  choosing peers  2 h of rain, the gauged last  a minute, refitted  planning  with sizes");
        foreach (var count in arguments.Count > 0 ? arguments.Select(text => int.Parse(text, CultureInfo.InvariantCulture)) : [100, 1000])
        {
            await RunAsync(count, models[0], records);
        }
    }

    private static async Task RunAsync(int count, StationModel model, List<Observations> records)
    {
        using var data = new ScratchFolder();
        await using var server = await ServerProcess.StartAsync(new ServerSettings(data.FullName));
        await using var database = NpgsqlDataSource.Create(server.ConnectionString);
        using var admin = server.Client();
        var stations = new List<RemoteStation>();
        foreach (var index in Enumerable.Range(0, count))
        {
            stations.Add(await RemoteStation.AddAsync(server, SettingsOf(model, index, count)));
        }

        Task UploadAsync(bool gauged, Period period) => Parallel.ForEachAsync(
            stations.Index().Where(station => station.Index % GaugeEvery == 0 == gauged),
            async (station, _) => await station.Item.UploadAsync(records[station.Index % Records].Within(period) is var part && gauged ? part : part with { Tips = default }));

        async Task<string> MeasureAsync(Func<Task> work, int times = 1)
        {
            var (before, results) = (Usage.Of(server), await CountAsync(database, "calibrations"));
            await work();
            var (after, kept) = (Usage.Of(server), await CountAsync(database, "calibrations") - results);
            return $"{(after.Server + after.Database - before.Server - before.Database).TotalMilliseconds / count / times:0.0} ({(double)kept / count / times:0.0})";
        }

        var choosing = await MeasureAsync(async () =>
        {
            await (await admin.PostAsync("/api/v1/network/peers/choice", null)).JsonAsync();
            await SettleAsync(database);
        });
        var past = await MeasureAsync(async () =>
        {
            foreach (var gauged in (bool[])[false, true])
            {
                await UploadAsync(gauged, new Period(model.Start, model.Start + Past));
                await SettleAsync(database);
            }
        });
        var live = await MeasureAsync(
            async () =>
            {
                foreach (var from in Enumerable.Range(0, LiveMinutes).Select(minute => model.Start + Past + TimeSpan.FromMinutes(minute)))
                {
                    await Task.WhenAll(UploadAsync(true, new Period(from, from.AddMinutes(1))), UploadAsync(false, new Period(from, from.AddMinutes(1))));
                    await SettleAsync(database);
                }
            },
            LiveMinutes);
        var planning = await MeasureAsync(async () => await (await admin.GetAsync("/api/v1/network/accuracy")).JsonAsync());
        var sized = await CountAsync(database, "current_calibrations JOIN calibrations ON id = calibration_id WHERE verdict > 0");
        Console.WriteLine($"{count,8}{choosing,16}{past,30}{live,20}{planning,10}{(double)sized / count,12:0%}");
    }

    private static StationDocument SettingsOf(StationModel model, int index, int count)
    {
        // A row's length is no multiple of ten, so that the gauges do not line up.
        var side = (int)Math.Sqrt(count) / GaugeEvery * GaugeEvery + 3;
        var (place, settings) = (new GeoPoint(47, 8).Moved(SpacingM * (index % side), SpacingM * (index / side)), StationDocument.From(model.Station));
        return settings with
        {
            Latitude = place.Latitude,
            Longitude = place.Longitude,
            Sensor = settings.Sensor with { Model = "disc" },
            Gauge = index % GaugeEvery == 0 ? settings.Gauge : null,
        };
    }

    // A refit that may wait is made due once nothing else is, so every one is counted and none is waited for.
    private static async Task SettleAsync(NpgsqlDataSource database)
    {
        const string unheard = "stations LEFT JOIN witness_cases ON station_id = id "
            + "WHERE is_stirred OR last_contact_at > coalesce((deliveries ->> 'LastReceivedAt')::timestamptz, 'epoch')";
        while (await CountAsync(database, "pending_calibrations") + await CountAsync(database, unheard) > 0)
        {
            await using var hurry = database.CreateCommand(
                "UPDATE pending_calibrations SET due_at = now() WHERE NOT EXISTS (SELECT FROM pending_calibrations WHERE due_at <= now())");
            await hurry.ExecuteNonQueryAsync();
            await Task.Delay(TimeSpan.FromSeconds(1));
        }
    }

    private static async Task<long> CountAsync(NpgsqlDataSource database, string rows)
    {
        await using var query = database.CreateCommand($"SELECT count(*) FROM {rows}");
        return (long)(await query.ExecuteScalarAsync())!;
    }
}
