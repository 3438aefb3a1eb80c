using NodaTime;

namespace DisdroNet.Formats.Clocks;

/// <summary>Turns a zone's local times into UTC, using the rows' order where the clocks were changed.</summary>
internal sealed class ClockChanges(DateTimeZone zone, ReadContext context)
{
    private bool repeating;

    /// <param name="previous">The local time of the row before, in the order of writing.</param>
    /// <param name="next">That of the row after.</param>
    public DateTime ToUtc(DateTime local, DateTime? previous, DateTime? next, long line)
    {
        var mapping = zone.MapLocal(LocalDateTime.FromDateTime(local));
        var (before, after) = (mapping.EarlyInterval.WallOffset.ToTimeSpan(), mapping.LateInterval.WallOffset.ToTimeSpan());
        if (mapping.Count == 2)
        {
            // The hour comes twice. Its second pass begins where the clock steps back, or stands still in a series of that step.
            repeating &= local - previous < before - after;
            repeating |= local < previous || (local == previous && next - local == before - after);
            NoteSinglePass(mapping.EarlyInterval.IsoLocalEnd.ToDateTimeUnspecified(), next);
            return Utc(local, repeating ? after : before);
        }

        repeating = false;
        if (mapping.Count == 0)
        {
            CheckSkipped(local, mapping.LateInterval.IsoLocalStart.ToDateTimeUnspecified(), after - before, next, line);
        }

        return Utc(local, before);
    }

    private static DateTime Utc(DateTime local, TimeSpan offset) => DateTime.SpecifyKind(local - offset, DateTimeKind.Utc);

    private void NoteSinglePass(DateTime hourEnd, DateTime? next)
    {
        if (!repeating && (next is null || next >= hourEnd))
        {
            context.Note($"The hour before {hourEnd:yyyy-MM-dd HH:mm} came twice in {zone.Id}, but once in the file; it is read as the first. "
                + "A logger that keeps standard time needs a fixed offset.");
        }
    }

    // A clock that was put forward a little late leaves the rows in order. One that was never put forward does not.
    private void CheckSkipped(DateTime local, DateTime resumption, TimeSpan change, DateTime? next, long line)
    {
        if (next >= resumption && next <= local + change)
        {
            throw context.OptionError(line, OptionName.TimeZone,
                $"{local:yyyy-MM-dd HH:mm} did not exist in {zone.Id}, so the logger ignores daylight saving and needs a fixed offset such as -05:00");
        }

        context.Note(
            $"Times just before {resumption:yyyy-MM-dd HH:mm} did not exist in {zone.Id}; they are read as if the clock was put forward late.");
    }
}
