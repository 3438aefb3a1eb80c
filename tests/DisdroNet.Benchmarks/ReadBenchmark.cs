using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Testing;

namespace DisdroNet.Benchmarks;

internal sealed class ReadBenchmark : IBenchmark
{
    private const int Peaks = 5_000_000;

    private const string Pandas = "import sys, pandas; table = pandas.read_csv(sys.argv[1]); pandas.to_datetime(table['time'], utc=True)";

    public string Name => "read";

    public string Description => "Reads 5 million peaks with disdronet inspect and with pandas, as whole processes.";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var scratch = new ScratchFolder();
        var (plain, packed) = (scratch.PathOf("peaks.csv"), scratch.PathOf("peaks.csv.gz"));
        WritePeaks(plain);
        await File.WriteAllBytesAsync(packed, LoggerFiles.Gzip(await File.ReadAllBytesAsync(plain)));
        foreach (var path in new[] { plain, packed })
        {
            var ours = await Measured.BestOfAsync(3, ChildProcess.Disdronet, "inspect", path, "--kind", "peaks");
            var theirs = await Measured.BestOfAsync(1, "/usr/bin/python3", "-c", Pandas, path);
            Console.WriteLine($"{Path.GetFileName(path),-13} disdronet {Cost(ours)}; pandas {Cost(theirs)}; "
                + $"{theirs.Wall / ours.Wall:0.0} times as fast, {theirs.Processor / ours.Processor:0.0} by processor time");
        }
    }

    private static string Cost(Measured run) =>
        $"{run.Wall.TotalSeconds:0.00} s ({run.Processor.TotalSeconds:0.00} s of processor), {run.PeakMegabytes:0} MB";

    private static void WritePeaks(string path)
    {
        var (random, time) = (new Random(1), new DateTime(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc));
        var peaks = new Peak[Peaks];
        for (var i = 0; i < peaks.Length; i++)
        {
            time = time.AddMilliseconds(random.Next(1, 200));
            peaks[i] = new Peak(time, (float)(random.Next(1000, 10_000) * Math.Pow(10, -random.Next(5, 9))));
        }

        using var stream = File.Create(path);
        SeriesWriter.WriteCsv(stream, SeriesKind.Peaks, new Observations { Peaks = peaks });
    }
}
