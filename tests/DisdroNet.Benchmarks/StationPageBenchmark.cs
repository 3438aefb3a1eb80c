using System.Diagnostics;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks;

/// <summary>The stations repeat one stretch of rain back into the past, so they differ in the length of their record alone.</summary>
internal sealed class StationPageBenchmark : IBenchmark
{
    private const int PeaksPerCopy = 1_000_000;
    private const int Rounds = 4;

    /// <summary>The first only warms the server's code.</summary>
    private static readonly int[] Copies = [1, 5, 50];

    private static readonly (string Name, Func<RemoteStation, Task> Load)[] Pages =
    [
        ("Calibration", LoadCalibrationPageAsync),
        ("Products", station => station.GetAsync("/products?variables=R,Z,Dm&points=1500")),
        ("Events", station => station.GetAsync("/events")),
    ];

    public string Name => "station-page";

    public string Description => "The requests behind a station's pages with 50 million peaks, against 5 million, on a server just started.";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var data = new ScratchFolder();
        var webOnly = new ServerSettings(data.FullName) { Arguments = ["--role", "web"] };
        var stations = await FillAsync(webOnly);
        await CalibrateAsync(webOnly with { Arguments = [] }, stations);

        var times = new List<(string Page, int Copies, TimeSpan Wall, TimeSpan Processor)>();
        for (var round = 0; round < Rounds; round++)
        {
            // A new process has nothing in its caches, and the two stations take turns to go first.
            await using var server = await ServerProcess.StartAsync(webOnly);
            foreach (var index in round % 2 == 0 ? [0, 2, 1] : new[] { 0, 1, 2 })
            {
                foreach (var (page, load) in Pages)
                {
                    var (started, used) = (Stopwatch.GetTimestamp(), ProcessorTimeOf(server));
                    await load(stations[index] with { Server = server });
                    times.Add((page, Copies[index], Stopwatch.GetElapsedTime(started), ProcessorTimeOf(server) - used));
                }
            }
        }

        foreach (var page in times.GroupBy(time => time.Page))
        {
            Report($"{page.Key}, waited", page.ToLookup(time => time.Copies, time => time.Wall));
            Report($"{page.Key}, server's processor", page.ToLookup(time => time.Copies, time => time.Processor));
        }
    }

    private static void Report(string what, ILookup<int, TimeSpan> times)
    {
        var (small, large) = (times[Copies[1]].Min().TotalMilliseconds, times[Copies[2]].Min().TotalMilliseconds);
        Console.WriteLine($"{what,-33}{Copies[1]} million peaks {small,5:F0} ms, {Copies[2]} million {large,5:F0} ms: {large / small:F2} times");
    }

    private static TimeSpan ProcessorTimeOf(ServerProcess server)
    {
        using var process = Process.GetProcessById(server.ProcessId);
        return process.TotalProcessorTime;
    }

    private static async Task<List<RemoteStation>> FillAsync(ServerSettings settings)
    {
        var model = StationModel.Field(1);
        var rain = model.Observe(0.3);
        rain = rain.Within(Period.Always with { To = rain.Peaks.Span[PeaksPerCopy].Time });
        var length = TimeSpan.FromDays(rain.Span!.Value.Duration.Days + 1);

        await using var server = await ServerProcess.StartAsync(settings);
        var stations = new List<RemoteStation>();
        foreach (var copies in Copies)
        {
            stations.Add(await RemoteStation.AddAsync(server, StationDocument.From(model.Station)));
            for (var copy = 0; copy < copies; copy++)
            {
                await stations[^1].UploadAsync(Earlier(rain, copy * length));
            }

            Console.Error.WriteLine($"Stored {await stations[^1].CountAsync("peaks"):N0} peaks.");
        }

        return stations;
    }

    private static Observations Earlier(Observations rain, TimeSpan shift) => new()
    {
        Peaks = Array.ConvertAll(rain.Peaks.ToArray(), peak => peak with { Time = peak.Time - shift }),
        Tips = Array.ConvertAll(rain.Tips.ToArray(), tip => tip with { Time = tip.Time - shift }),
        Extinction = Array.ConvertAll(rain.Extinction.ToArray(), sample => sample with { Time = sample.Time - shift }),
    };

    // The past is calibrated by a job that reports to no one, so it counts as done once the history stops growing.
    private static async Task CalibrateAsync(ServerSettings settings, List<RemoteStation> stations)
    {
        await using var server = await ServerProcess.StartAsync(settings);
        var served = stations.ConvertAll(station => station with { Server = server });
        await Task.WhenAll(served.Select(station => station.SettledCalibrationAsync()));
        var (before, now) = (-1, 0);
        while (now != before)
        {
            await Task.Delay(TimeSpan.FromSeconds(10));
            (before, now) = (now, (await Task.WhenAll(served.Select(station => station.GetAsync("/calibrations?points=1000")))).Sum(history => history.AsArray().Count));
        }

        Console.Error.WriteLine($"The histories hold {now} calibrations.");
    }

    private static async Task LoadCalibrationPageAsync(RemoteStation station)
    {
        await station.GetAsync();
        await station.GetAsync("/calibrations?points=60");
        foreach (var query in new[] { "", "?method=lane2014" })
        {
            await station.GetAsync($"/calibrations/{(await station.GetAsync($"/calibration{query}"))["id"]}/plots");
        }
    }
}
