using System.CommandLine;
using DisdroNet.Formats;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks.Server;

internal sealed class NetworkBenchmark : IBenchmark
{
    // Stations share these few simulations, so that the load itself takes little of the machine.
    private const int KindsOfRain = 10;

    public string Name => "network";

    public string Description => "Loads one server with stations that each upload a minute of rain every minute. See --help.";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        Option<int[]> stations = new("--stations") { Description = "One run for each number.", AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => [100] };
        Option<int> minutes = new("--minutes") { Description = "The minutes of rain that each station uploads.", DefaultValueFactory = _ => 10 };
        Option<double[]> speeds = new("--speed")
        {
            Description = "How many minutes of rain pass in one real minute. Several make one run each.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [10],
        };
        Option<double[]> pasts = new("--past-hours")
        {
            Description = "The rain that each station has had before. 8 fills a window. Several make one run each.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [1],
        };
        Option<int> watched = new("--watched") { Description = "The stations whose result a program asks for after each upload.", DefaultValueFactory = _ => 20 };
        Option<string?> baseline = new("--baseline") { Description = "Another release's disdronet-server, which gets the same uploads at the same time." };
        Option<double?> spacing = new("--spacing-km") { Description = "Puts the stations on a grid, so that they witness each other. Without it they have no position." };
        Command command = new(Name, Description) { stations, minutes, speeds, pasts, watched, baseline, spacing, new System.CommandLine.Help.HelpOption() };
        command.SetAction(async (parsed, _) =>
        {
            var rows = new List<string>();
            var loads = from count in parsed.GetValue(stations)!
                        from speed in parsed.GetValue(speeds)!
                        from past in parsed.GetValue(pasts)!
                        select new Load(count, parsed.GetValue(minutes), speed, past, Math.Clamp(parsed.GetValue(watched), 1, count), parsed.GetValue(spacing));
            foreach (var load in loads)
            {
                var kinds = Enumerable.Range(1, KindsOfRain).AsParallel().AsOrdered().Select(seed => SteadyRain.Simulate(seed, load.PastHours, load.Minutes)).ToList();
                string[] programs = parsed.GetValue(baseline) is { } other ? [ServerProcess.Program, Path.GetFullPath(other)] : [ServerProcess.Program];
                var ready = Array.ConvertAll(programs, _ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
                var results = await Task.WhenAll(programs.Select(async (program, index) =>
                {
                    try
                    {
                        return await NetworkRun.RunAsync(load, kinds, program, () =>
                        {
                            ready[index].SetResult();
                            return Task.WhenAll(ready.Select(run => run.Task));
                        });
                    }
                    finally
                    {
                        ready[index].TrySetCanceled();
                    }
                }));
                rows.Add(Row(results[0]));
                rows.AddRange(results.Skip(1).Select(theirs =>
                    $"{Row(theirs)}  the baseline, of whose processor time this release takes {results[0].ProcessorTime / theirs.ProcessorTime:0.00}"));
            }

            Console.WriteLine("\nstations  speed  past  stored: median    95%  watched: median      95%  server  database  per station-minute  server  database  kept up");
            rows.ForEach(Console.WriteLine);
        });
        await command.Parse(arguments).InvokeAsync();
    }

    private static string Row(LoadResult result)
    {
        var load = result.Load;
        return $"{load.Stations,8}{load.Speed,7}{load.PastHours,4} h{Percentile(result.StoredS, 0.5),14:0.000} s{Percentile(result.StoredS, 0.95),6:0.00} s"
            + $"{Percentile(result.WatchedS, 0.5),14:0.00} s{Percentile(result.WatchedS, 0.95),7:0.00} s"
            + $"{(result.End.Server - result.Start.Server) / result.Elapsed,8:0%}{(result.End.Database - result.Start.Database) / result.Elapsed,10:0%}"
            + $"{result.ProcessorTime.TotalMilliseconds / load.Stations / load.Minutes,17:0.0} ms"
            + $"{result.MostServerMegabytes,5:0} MB{result.End.DatabaseMegabytes,7:0} MB  {(result.KeptUp ? "yes" : "no")}";
    }

    private static double Percentile(double[] sorted, double share) => sorted[(int)(share * (sorted.Length - 1))];
}

internal sealed record Load(int Stations, int Minutes, double Speed, double PastHours, int Watched, double? SpacingKm)
{
    public TimeSpan Minute => TimeSpan.FromMinutes(1) / Speed;

    public TimeSpan Length => Minute * Minutes;

    public StationDocument Place(StationDocument settings, int station)
    {
        const double kmPerDegree = 111.2;
        var (row, column) = Math.DivRem(station, (int)Math.Sqrt(Stations));
        return settings with { Latitude = row * SpacingKm / kmPerDegree, Longitude = column * SpacingKm / kmPerDegree };
    }

    /// <summary>The watched stations are spread evenly, so their uploads are too.</summary>
    public bool IsWatched(int station) => (long)station * Watched % Stations < Watched;
}

/// <param name="StoredS">From when an upload was due until the hub said that its peaks were stored; sorted.</param>
/// <param name="WatchedS">And, at a watched station, until it announced a result that holds them; sorted.</param>
/// <param name="Elapsed">From <paramref name="Start"/> to <paramref name="End"/>: the load and the catching up.</param>
internal sealed record LoadResult(Load Load, double[] StoredS, double[] WatchedS, Usage Start, Usage End, double MostServerMegabytes, TimeSpan Elapsed, bool KeptUp)
{
    public TimeSpan ProcessorTime => End.Server - Start.Server + (End.Database - Start.Database);
}
