namespace DisdroNet.Core;

/// <summary>Rounds times to a grid of equal steps that passes through midnight.</summary>
public static class TimeGrid
{
    public static DateTime Floor(this DateTime time, TimeSpan step) => new(time.Ticks - time.Ticks % step.Ticks, DateTimeKind.Utc);

    public static DateTime Ceiling(this DateTime time, TimeSpan step) => time.AddTicks(step.Ticks - 1).Floor(step);
}
