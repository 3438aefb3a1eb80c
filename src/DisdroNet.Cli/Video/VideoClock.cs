using DisdroNet.Core;
using DisdroNet.Core.Series;

namespace DisdroNet.Cli.Video;

/// <summary>Gives the UTC time of a place in a video: from its start if it is a recording, from the system clock if it is live.</summary>
internal sealed class VideoClock(DateTime? start, TimeProvider clock)
{
    // Further than this from the system clock, the camera's clock has drifted or the system's has been set.
    private static readonly TimeSpan MostDrift = TimeSpan.FromSeconds(1);

    // No buffer holds this much, so input that is further ahead is a recording.
    private static readonly TimeSpan MostAhead = TimeSpan.FromSeconds(30);

    private readonly long started = clock.GetTimestamp();
    private DateTime origin = start ?? DateTime.MinValue;

    public void OnFrame(TimeSpan offset)
    {
        // A camera's clock may run a little fast for months.
        if (start is null && offset > 1.01 * clock.GetElapsedTime(started) + MostAhead)
        {
            throw new BadInputException("The video comes faster than time passes, so the clock cannot time it. Give --start, and another folder.");
        }

        if (start is null && clock.GetUtcNow().UtcDateTime - offset is var seen && (seen - origin).Duration() > MostDrift)
        {
            origin = seen;
        }
    }

    public DateTime TimeOf(TimeSpan offset) => (origin + offset).Floor(TimeSeries.Resolution);
}
