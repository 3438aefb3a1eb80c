using System.CommandLine;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks.Server;

internal sealed class NetworkBenchmark : IBenchmark
{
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
        Option<string?> baseline = new("--baseline") { Description = "Another release's disdronet-server, which gets the same uploads after each run." };
        Command command = new(Name, Description) { stations, minutes, speeds, pasts, watched, baseline, new System.CommandLine.Help.HelpOption() };
        command.SetAction(async (parsed, _) =>
        {
            var rows = new List<string>();
            var loads = from count in parsed.GetValue(stations)!
                        from speed in parsed.GetValue(speeds)!
                        from past in parsed.GetValue(pasts)!
                        select new Load(count, parsed.GetValue(minutes), speed, past, Math.Clamp(parsed.GetValue(watched), 1, count));
            foreach (var load in loads)
            {
                var ours = await NetworkRun.RunAsync(load, ServerProcess.Program);
                rows.Add(Row(ours));
                if (parsed.GetValue(baseline) is { } program)
                {
                    var theirs = await NetworkRun.RunAsync(load, Path.GetFullPath(program));
                    rows.Add($"{Row(theirs)}  the baseline, of whose processor time this release takes {ours.ProcessorTime / theirs.ProcessorTime:0.00}");
                }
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

internal sealed record Load(int Stations, int Minutes, double Speed, double PastHours, int Watched)
{
    public TimeSpan Minute => TimeSpan.FromMinutes(1) / Speed;

    public TimeSpan Length => Minute * Minutes;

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
