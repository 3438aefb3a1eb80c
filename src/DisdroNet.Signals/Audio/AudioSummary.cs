using DisdroNet.Core.Physics;

namespace DisdroNet.Signals.Audio;

/// <summary>What has been found in the audio so far, and what a calibration must know of the detector.</summary>
public sealed record AudioSummary
{
    public TimeSpan Duration { get; init; }

    /// <summary>The time just after the last sample.</summary>
    public DateTime End { get; init; }

    public long Peaks { get; init; }

    public long ClippedPeaks { get; init; }

    public long Tips { get; init; }

    /// <summary>A drop hides smaller ones this long before and after it. Null until there is a peak.</summary>
    public TimeSpan? DeadTime { get; init; }

    /// <summary>The smallest amplitude reported while it rained. Null until there is a peak.</summary>
    public double? Threshold { get; init; }

    /// <summary>The resonance and damping learnt. Null until there is a peak, and for a sensor that Eq. 2 does not describe.</summary>
    public SensorModel? Sensor { get; init; }

    /// <summary>Lines for the user about anything that may make the results wrong.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
