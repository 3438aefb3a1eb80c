using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;
using DisdroNet.Testing;

namespace DisdroNet.Benchmarks;

internal sealed class AudioBenchmark : IBenchmark
{
    private const int Runs = 3;
    private const double DropsPerS = 40;
    private const int TipEveryS = 15;
    private const string StartText = "2025-06-01T00:00:00Z";

    private static readonly DateTime Start = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly string[] SoxFilters = ["highpass", "20", "highpass", "20", "lowpass", "3000", "lowpass", "3000"];

    public string Name => "audio";

    public string Description => "An hour of heavy rain at 48 kHz through 'disdronet audio', against four biquads in sox.";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var scratch = new ScratchFolder();
        var recording = scratch.PathOf("hour.wav");
        using (var file = File.Create(recording))
        {
            var rendering = new AudioRendering { SampleRateHz = 48_000 };
            AudioRenderer.Render(file, HourOfRain(rendering), new Period(Start, Start.AddHours(1)), rendering);
        }

        string[] audio = ["audio", recording, "--start", StartText, "--out"];
        string[] filters = ["--high-pass-hz", "20", "--high-pass-order", "4", "--low-pass-hz", "3000", "--low-pass-order", "4"];
        var sox = await Measured.BestOfAsync(Runs, "sox", [recording, "-n", .. SoxFilters]);
        var chain = await Measured.BestOfAsync(Runs, ChildProcess.Disdronet, [.. audio, scratch.PathOf("plain")]);
        var filtered = await Measured.BestOfAsync(Runs, ChildProcess.Disdronet, [.. audio, scratch.PathOf("filtered"), .. filters]);

        Console.WriteLine(chain.Output);
        Console.WriteLine($"{"",-32}{"wall s",8}{"/ sox",8}{"CPU s",8}{"/ sox",8}{"MB",8}");
        foreach (var (name, run) in new[] { ("sox, four biquads", sox), ("disdronet audio", chain), ("disdronet audio, four biquads", filtered) })
        {
            Console.WriteLine(
                $"{name,-32}{run.Wall.TotalSeconds,8:F2}{run.Wall / sox.Wall,8:F2}"
                + $"{run.Processor.TotalSeconds,8:F2}{run.Processor / sox.Processor,8:F2}{run.PeakMegabytes,8:F0}");
        }
    }

    private static Observations HourOfRain(AudioRendering rendering)
    {
        var (random, peaks) = (new Random(1), new List<Peak>());
        for (var second = 0.0; second < 3600; second -= Math.Log(random.NextDouble()) / DropsPerS)
        {
            var diameterM = Math.Min(6e-3, 0.3e-3 - 0.7e-3 * Math.Log(random.NextDouble()));
            peaks.Add(new Peak(Start.AddSeconds(second), (float)rendering.Law.AmplitudeOf(diameterM)));
        }

        var tips = Enumerable.Range(0, 3600 / TipEveryS).Select(tip => new Tip(Start.AddSeconds(1 + tip * TipEveryS)));
        return new Observations { Peaks = peaks.ToArray(), Tips = tips.ToArray() };
    }
}
