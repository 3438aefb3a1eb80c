using System.Diagnostics;
using System.Globalization;
using DisdroNet.Testing;

namespace DisdroNet.Benchmarks;

/// <summary>What a whole process cost, as GNU time reports it.</summary>
internal sealed record Measured(TimeSpan Wall, TimeSpan Processor, double PeakMegabytes, string Output)
{
    /// <summary>The fastest of several runs, which is the one least disturbed by the rest of the machine.</summary>
    public static async Task<Measured> BestOfAsync(int runs, string program, params string[] arguments)
    {
        var results = new List<Measured>();
        for (var run = 0; run < runs; run++)
        {
            results.Add(await OnceAsync(program, arguments));
        }

        return results.MinBy(result => result.Wall)!;
    }

    private static async Task<Measured> OnceAsync(string program, string[] arguments)
    {
        using var scratch = new ScratchFolder();
        var report = scratch.PathOf("time.txt");
        var started = Stopwatch.GetTimestamp();
        var run = await ChildProcess.RunAsync("/usr/bin/time", ["-o", report, "-f", "%U %S %M", program, .. arguments]);
        var wall = Stopwatch.GetElapsedTime(started);
        run.EnsureSuccess();

        var figures = File.ReadAllText(report).Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray();
        return new Measured(wall, TimeSpan.FromSeconds(figures[0] + figures[1]), figures[2] / 1024, run.Output);
    }
}
