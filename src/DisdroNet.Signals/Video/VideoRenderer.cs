using DisdroNet.Core;
using DisdroNet.Core.Series;

namespace DisdroNet.Signals.Video;

/// <summary>Films a simulated laser spot through a station's rain. The same scene and seed give the same video.</summary>
public static class VideoRenderer
{
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(3);

    /// <summary>Writes an H.264 video, in the container that the path's extension names.</summary>
    /// <param name="observations">Its extinction dims the spot, and is zero where it has no sample. Its tips hold the laser on.</param>
    /// <param name="period">What to film. Let it begin some seconds before the rain, for the dry reference.</param>
    /// <param name="onProgress">Gets the share that is done.</param>
    /// <exception cref="BadInputException">ffmpeg is missing, or cannot write the file.</exception>
    public static void Render(
        string path,
        Observations observations,
        Period period,
        VideoScene scene,
        Action<double>? onProgress = null,
        CancellationToken cancellation = default)
    {
        var step = observations.Extinction.Span.SamplingStep() ?? period.Duration;
        var painter = new ScenePainter(scene);
        var count = (int)Math.Ceiling(period.Duration.TotalSeconds * scene.FramesPerSecond);
        Encode(path, scene, Enumerable.Range(0, count).Select(index =>
        {
            cancellation.ThrowIfCancellationRequested();
            onProgress?.Invoke((double)index / count);
            var seconds = index / scene.FramesPerSecond;
            var time = period.From.AddSeconds(seconds);
            var isOn = IsBlinkOn(scene, seconds) || !observations.Tips.Within(new Period(time - Hold, time)).IsEmpty;
            var transmission = Math.Exp(-scene.PathM * ExtinctionAt(observations.Extinction, time, step));
            return painter.Paint(new Moment(seconds, transmission, isOn ? 1 : 0));
        }));
    }

    internal static bool IsBlinkOn(VideoScene scene, double seconds) =>
        scene.BlinkPeriod <= TimeSpan.Zero || seconds / scene.BlinkPeriod.TotalSeconds % 1 < 0.5;

    internal static void Encode(string path, VideoScene scene, IEnumerable<Frame> frames)
    {
        // One thread, because the encoder's output depends on their number.
        using var ffmpeg = Ffmpeg.Start(
            $"write '{path}'",
            [
                "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", $"{scene.Width}x{scene.Height}", "-r", $"{scene.FramesPerSecond}", "-i", "pipe:0",
                "-c:v", "libx264", "-preset", "veryfast", "-crf", "18", "-threads", "1", "-pix_fmt", "yuv420p", "-y", Ffmpeg.FileName(path),
            ]);
        try
        {
            foreach (var frame in frames)
            {
                ffmpeg.Input.Write(frame.Rgb);
            }
        }
        catch (IOException)
        {
            ffmpeg.Finish();
            throw;
        }

        ffmpeg.Finish();
    }

    /// <summary>Each sample stands for the step centred on it.</summary>
    private static double ExtinctionAt(ReadOnlyMemory<Sample> samples, DateTime time, TimeSpan step)
    {
        var earliest = time - step / 2 + TimeSeries.Resolution;
        var near = samples.Within(new Period(earliest, earliest + step)).Span;
        return near.IsEmpty ? 0 : near[^1].Value;
    }
}
