namespace DisdroNet.Signals.Video;

/// <summary>One second of video.</summary>
/// <param name="Offset">The middle of that second, from the start of the video.</param>
/// <param name="ExtinctionPerM">Null unless the spot was measured.</param>
public readonly record struct ExtinctionReading(TimeSpan Offset, SpotState State, double? ExtinctionPerM);

public enum SpotState
{
    Measured,

    /// <summary>Too many of the spot's pixels are clipped.</summary>
    Saturated,

    /// <summary>The spot is blocked, out of view, too faint, or not of its usual size.</summary>
    Lost,
}
