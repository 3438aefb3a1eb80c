using System.Diagnostics;
using System.Globalization;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks.Server;

/// <summary>One station repeats 80 mm of simulated showers ten times a year. Each download has a server of its own, so that the peak of memory is its own.</summary>
internal sealed class YearsBenchmark : IBenchmark
{
    private const int Years = 10, CopiesPerYear = 10;
    private const double CopyDepthM = 0.08;

    private static readonly TimeSpan Year = TimeSpan.FromDays(365);
    private static readonly TimeSpan Spell = TimeSpan.FromHours(6);
    private static readonly string[] Usual = ["products?format=csv", "products?format=netcdf", "products?format=parquet", "events?format=json", "products?format=csv&radarBand=X"];

    public string Name => "years";

    public string Description => "Downloads a year and ten years of minutes, with 800 mm a year, while another station uploads. Arguments: routes such as products?format=json.";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var data = new ScratchFolder();
        var (settings, model) = (new ServerSettings(data.FullName), StationModel.Field(1));
        var (station, other) = await FillAsync(settings, model);
        foreach (var route in arguments is [] ? Usual : arguments)
        {
            var runs = new List<(double WallS, double ProcessorS)>();
            foreach (var years in new[] { 1, Years })
            {
                await using var server = await ServerProcess.StartAsync(settings);
                var idle = await ProbeAsync(other with { Server = server }, Task.Delay(TimeSpan.FromSeconds(3)));
                var (before, idleMegabytes, started) = (Usage.Of(server), PeakMegabytes(server), Stopwatch.GetTimestamp());
                var download = DownloadAsync(station with { Server = server }, $"{route}&silenceIsDry=true&from={model.Start - years * Year:s}Z&to={model.Start:s}Z");
                var busy = await ProbeAsync(other with { Server = server }, download);
                var after = Usage.Of(server);
                runs.Add((Stopwatch.GetElapsedTime(started).TotalSeconds, (after.Server + after.Database - before.Server - before.Database).TotalSeconds));
                Console.WriteLine(
                    $"{route}, {years} y: {await download / 1e6:F0} MB in {runs[^1].WallS:F1} s, {runs[^1].ProcessorS:F1} s of processor. The server peaks at {PeakMegabytes(server):F0} MB, "
                    + $"from {idleMegabytes:F0}. An upload and a page's query take {busy.MedianMs:F0} ms (at worst {busy.WorstMs:F0}), from {idle.MedianMs:F0}.");
            }

            Console.WriteLine($"  {Years} years take {runs[1].WallS / runs[0].WallS:F1} times as long, and {runs[1].ProcessorS / runs[0].ProcessorS:F1} times the processor.");
        }
    }

    private static async Task<(RemoteStation Long, RemoteStation Other)> FillAsync(ServerSettings settings, StationModel model)
    {
        var rain = model.Observe(CopyDepthM);
        var apart = Spell * Math.Floor(Year / CopiesPerYear / (rain.Span!.Value.Duration + Spell));
        RemoteStation station, other;
        await using (var server = await ServerProcess.StartAsync(settings with { Arguments = ["--role", "web"] }))
        {
            (station, other) = (await RemoteStation.AddAsync(server, StationDocument.From(model.Station)), await RemoteStation.AddAsync(server, StationDocument.From(model.Station)));
            await other.UploadAsync(model.Observe(0.005));
            for (var copy = Years * CopiesPerYear; copy > 0; copy--)
            {
                var start = model.Start - copy * Year / CopiesPerYear;
                DateTime Moved(DateTime time) => start + (time - time.Floor(Spell)) + apart * Math.Floor((time - model.Start) / Spell);
                await station.UploadAsync(new Observations
                {
                    Peaks = Array.ConvertAll(rain.Peaks.ToArray(), peak => peak with { Time = Moved(peak.Time) }),
                    Tips = Array.ConvertAll(rain.Tips.ToArray(), tip => tip with { Time = Moved(tip.Time) }),
                    Extinction = Array.ConvertAll(rain.Extinction.ToArray(), sample => sample with { Time = Moved(sample.Time) }),
                });
            }

            Console.Error.WriteLine($"Stored {await station.CountAsync("peaks"):N0} peaks.");
        }

        // A first pass makes every calibration of the record, which the downloads then find.
        await using var working = await ServerProcess.StartAsync(settings);
        await DownloadAsync(station with { Server = working }, $"products?format=csv&stepS=86400&variables=P&to={model.Start:s}Z");
        await (station with { Server = working }).SettledCalibrationAsync();
        return (station, other);
    }

    private static async Task<long> DownloadAsync(RemoteStation station, string route)
    {
        using var client = station.Server.Client();
        client.Timeout = Timeout.InfiniteTimeSpan;
        await using var body = await client.GetStreamAsync($"{station.Path}/{route}");
        var (buffer, bytes) = (new byte[1 << 16], 0L);
        while (await body.ReadAsync(buffer) is > 0 and var read)
        {
            bytes += read;
        }

        return bytes;
    }

    // A sample of the weather is stored as any upload is. It comes long after the rain, so the calibration stands.
    private static async Task<(double MedianMs, double WorstMs)> ProbeAsync(RemoteStation station, Task until)
    {
        var times = new List<double>();
        do
        {
            var started = Stopwatch.GetTimestamp();
            await station.UploadAsync("weather", $"time,temperature_c\n{DateTime.UtcNow:O},10\n");
            await station.GetAsync("/products?variables=R,Z,Dm&points=1500");
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }
        while (await Task.WhenAny(until, Task.Delay(TimeSpan.FromMilliseconds(500))) != until);

        return (times.Order().ElementAt((times.Count - 1) / 2), times.Max());
    }

    // The most that was ever resident, the runtime and its libraries included.
    private static double PeakMegabytes(ServerProcess server) => double.Parse(
        File.ReadLines($"/proc/{server.ProcessId}/status").First(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))[6..^2], CultureInfo.InvariantCulture) / 1024;
}
