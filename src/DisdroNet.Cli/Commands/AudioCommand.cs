using System.CommandLine;
using DisdroNet.Cli.Audio;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Cli.Commands;

internal static class AudioCommand
{
    // A live run may last for months, so it reports the detector's limits once it has seen this many drops, and at each tenfold count.
    private const long FirstLiveReportPeaks = 1000;

    public static Command Create()
    {
        var command = new Command("audio", "Find peaks and tips in a sensor's audio.");
        var flags = new AudioFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            using var source = flags.Open(parsed);
            await RunAsync(source, flags.Options(parsed), flags.Folder(parsed), cancellation);
        });
        return command;
    }

    private static async Task RunAsync(AudioSource source, AudioOptions options, string folder, CancellationToken cancellation)
    {
        var analysis = new AudioAnalysis(source, options);
        using var peaks = Output(folder, SeriesKind.Peaks, options.Start);
        using var tips = Output(folder, SeriesKind.Tips, options.Start);
        using var progress = new Progress("audio");
        var nextReport = FirstLiveReportPeaks;

        void OnProgress()
        {
            progress.Report(analysis.Position, source.Duration);
            peaks.Flush();
            tips.Flush();
            if (options.Start is null && peaks.Count >= nextReport)
            {
                Report(analysis.Summarise(), folder, progress);
                nextReport *= 10;
            }
        }

        try
        {
            await analysis.RunAsync(peaks.Add, tips.Add, OnProgress, cancellation);
        }
        catch (OperationCanceledException) when (options.Start is null)
        {
            // Being stopped is how a live run ends.
        }

        var summary = analysis.Summarise();
        foreach (var replaced in new[] { peaks.Complete(summary.End), tips.Complete(summary.End) }.OfType<string>())
        {
            progress.Note(replaced);
        }

        Report(summary, folder, progress);
    }

    private static SeriesAppender Output(string folder, SeriesKind kind, DateTime? start) =>
        start is { } time ? SeriesAppender.ForRecording(folder, kind, time) : SeriesAppender.ForLiveRun(folder, kind);

    private static void Report(AudioSummary summary, string folder, Progress progress)
    {
        foreach (var warning in summary.Warnings)
        {
            progress.Note(warning);
        }

        progress.Dispose();
        Console.WriteLine($"Audio      {summary.Duration.TotalSeconds:0.#} s");
        Console.WriteLine($"Peaks      {summary.Peaks} in {Path.Combine(folder, "peaks.csv")}, {summary.ClippedPeaks} of them clipped");
        Console.WriteLine($"Tips       {summary.Tips} in {Path.Combine(folder, "tips.csv")}");
        if (summary is not { DeadTime: { } deadTime, Threshold: { } threshold })
        {
            return;
        }

        Console.WriteLine($"Sensor     {Describe(summary.Sensor)}");
        Console.WriteLine($"Dead time  {deadTime.TotalMilliseconds:0.0#} ms: put it in station.json as sensor.deadTimeMs");
        Console.WriteLine($"Threshold  {threshold:0.00e0}: put it in station.json as sensor.threshold");
    }

    // Heavy damping hides the resonance itself: only the slower of the two decays is well measured.
    private static string Describe(SensorModel? sensor) => sensor switch
    {
        null => "no single resonance; drops were found by their onsets",
        { DampingRatio: > 1.2 } => $"over-damped, decay time {1000 / sensor.PulseOf(diameterM: 1e-3).DecayPerS:0.0#} ms",
        _ => $"resonance {sensor.ResonanceHz:0} Hz, damping {sensor.DampingPerS:0} /s",
    };
}
