using System.CommandLine;
using DisdroNet.Cli.Video;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Video;

namespace DisdroNet.Cli.Commands;

internal static class VideoCommand
{
    // More than this in the dry part is rain, or a camera that sets its own exposure.
    private const double MostDrySpread = 0.05;
    private const double LeastDiameterPx = 10;

    public static Command Create()
    {
        var command = new Command("video", "Measure extinction in a video of the laser spot.");
        var flags = new VideoFlags(command);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(flags.Read(parsed), cancellation), CancellationToken.None));
        return command;
    }

    private static void Run(VideoJob job, CancellationToken cancellation)
    {
        var (source, meter) = (job.Source, job.Meter);
        var clock = new VideoClock(job.Start, TimeProvider.System);
        using var progress = new Progress("video");
        source.OnFrame = offset =>
        {
            clock.OnFrame(offset);
            progress.Report(offset, source.Duration);
        };

        // Nothing is written until the video has proved usable.
        using var readings = meter.Measure(source, cancellation).GetEnumerator();
        if (!readings.MoveNext())
        {
            return;
        }

        DescribeReference(meter.Reference, progress);
        using var output = job.Start is { } start
            ? SeriesAppender.ForRecording(job.Folder, SeriesKind.Extinction, start)
            : SeriesAppender.ForLiveRun(job.Folder, SeriesKind.Extinction);
        var log = new SpotLog(progress.Note, job.Start is null);
        DateTime time;
        do
        {
            time = clock.TimeOf(readings.Current.Offset);
            log.Add(time, readings.Current.State);
            if (readings.Current.ExtinctionPerM is { } value)
            {
                output.Add(new Sample(time, value));
            }
        }
        while (readings.MoveNext());

        log.Close();
        Finish(job, output, time + TimeSeries.Resolution, progress, cancellation);
        progress.Dispose();
        Console.WriteLine($"{output.Count} values in {output.FilePath}{log.Summary}");
    }

    private static void Finish(VideoJob job, SeriesAppender output, DateTime end, Progress progress, CancellationToken cancellation)
    {
        if (job.Start is not null)
        {
            cancellation.ThrowIfCancellationRequested();
            if (output.Count == 0)
            {
                throw new BadInputException($"The laser spot could not be measured anywhere in {job.Source.Name}.");
            }
        }

        if (job.Source.Damage is { } damage)
        {
            progress.Note($"Part of {job.Source.Name} is damaged, and values there may be missing or wrong: {damage}.");
        }

        if (output.Complete(end) is { } replaced)
        {
            progress.Note(replaced);
        }
    }

    private static void DescribeReference(DryReference? reference, Progress progress)
    {
        if (reference is null)
        {
            return;
        }

        Console.WriteLine($"Dry intensity {reference.Intensity:F2}, spot diameter {reference.DiameterPx:F1} px");
        if (reference.DiameterPx < LeastDiameterPx)
        {
            progress.Note($"Compression dims a spot under {LeastDiameterPx} px across, which reads as extinction. Zoom in, or defocus a little.");
        }

        if (reference.Spread > MostDrySpread)
        {
            progress.Note($"The spot varies by {100 * reference.Spread:F0}% in the dry part. Check that it was dry and that the exposure is fixed.");
        }
    }
}
