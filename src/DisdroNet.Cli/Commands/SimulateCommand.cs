using System.CommandLine;
using DisdroNet.Cli.Simulate;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Signals.Audio;
using DisdroNet.Signals.Video;

namespace DisdroNet.Cli.Commands;

internal static class SimulateCommand
{
    private const string AudioName = "sensor.wav";
    private const string VideoName = "laser.mp4";

    /// <summary>The recordings begin this long before a shower, which gives the video its dry reference.</summary>
    private static readonly TimeSpan DryLead = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan DrySpell = TimeSpan.FromMinutes(10);

    public static Command Create()
    {
        var command = new Command("simulate", "Write the folder of a simulated station, or those of a network, with the true calibration.");
        var flags = new SimulateFlags(command);
        var force = new Option<bool>("--force") { Description = "Replace the station that is already in the folder." };
        command.Add(force);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(flags.Read(parsed), parsed.GetValue(force), cancellation), CancellationToken.None));
        return command;
    }

    private static void Run(List<SimulateJob> jobs, bool force, CancellationToken cancellation)
    {
        string[] names = ["station.json", TruthFile.Name, AudioName, VideoName, .. Enum.GetValues<SeriesKind>().Select(kind => $"{kind.Name()}.csv")];
        if (!force && jobs.SelectMany(job => names.Select(name => Path.Join(job.Folder, name))).FirstOrDefault(File.Exists) is { } taken)
        {
            throw new BadInputException($"{taken} is already there. Choose another folder, or replace its station with --force.");
        }

        jobs.ForEach(job => Write(job, cancellation));
    }

    private static void Write(SimulateJob job, CancellationToken cancellation)
    {
        var observations = job.End is { } end ? new StationSimulator(job.Model).Advance(end) : job.Model.Observe(job.DepthM);
        cancellation.ThrowIfCancellationRequested();
        StationFolder.Write(job.Folder, StationDocument.From(job.Model.Station), observations);
        TruthFile.Write(job, observations);
        var counts = Enum.GetValues<SeriesKind>()
            .Where(kind => observations.CountOf(kind) > 0)
            .Select(kind => $"{observations.CountOf(kind)} {kind.Name()}");
        Console.WriteLine($"{(job.End is null ? "" : "About ")}{job.DepthM * 1000:0.###} mm of rain in {job.Folder}: {string.Join(", ", counts)}. The true law is in {TruthFile.Name}.");

        var recorded = HeaviestOnset(job, observations);
        if (job.Audio)
        {
            WriteAudio(job, observations, recorded, cancellation);
        }

        if (job.Video)
        {
            WriteVideo(job, observations, recorded, cancellation);
        }
    }

    /// <summary>Of the showers that follow dry weather, the one with the most drops at its start.</summary>
    private static Period HeaviestOnset(SimulateJob job, Observations observations)
    {
        var (peaks, all) = (observations.Peaks, observations.Span ?? new Period(job.Model.Start, job.Model.Start + job.Recorded));
        return Enumerable.Range(0, peaks.Length)
            .Where(i => i == 0 || peaks.Span[i].Time - peaks.Span[i - 1].Time > DrySpell)
            .Select(i => peaks.Span[i].Time)
            .DefaultIfEmpty(job.Model.TimeOfDepth(double.Epsilon))
            .Select(onset => (onset - DryLead).Floor(TimeSpan.FromSeconds(1)))
            .Select(from => new Period(from, from + job.Recorded).Intersect(all))
            .MaxBy(period => peaks.Within(period).Length);
    }

    private static void WriteAudio(SimulateJob job, Observations observations, Period period, CancellationToken cancellation)
    {
        var (path, rendering) = (Path.Join(job.Folder, AudioName), new AudioRendering { Seed = job.Model.Seed });
        rendering = rendering with { Law = job.Model.TrueLawAt(period.From) ?? rendering.Law };
        using (var progress = new Progress("audio"))
        using (var file = File.Create(path))
        {
            AudioRenderer.Render(file, observations, period, rendering, done => progress.Report(done, period.Duration), cancellation);
        }

        Console.WriteLine($"Read {path} with: disdronet audio FILE --start {period.From:s}Z --tone-hz {rendering.ToneHz} --out FOLDER");
    }

    private static void WriteVideo(SimulateJob job, Observations observations, Period period, CancellationToken cancellation)
    {
        var (path, scene) = (Path.Join(job.Folder, VideoName), new VideoScene { Seed = job.Model.Seed });
        using (var progress = new Progress("video"))
        {
            VideoRenderer.Render(path, observations, period, scene, progress.Report, cancellation);
        }

        Console.WriteLine(
            $"Read {path} with: disdronet video FILE --start {period.From:s}Z "
            + $"--path-m {scene.PathM} --dry-until-s {DryLead.TotalSeconds * 2 / 3} --out FOLDER");
    }
}
