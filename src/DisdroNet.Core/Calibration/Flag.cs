namespace DisdroNet.Core.Calibration;

/// <summary>A fault that was found in the data.</summary>
/// <param name="Detail">A plain sentence: what was seen, and what was done about it.</param>
public sealed record Flag(FlagKind Kind, Period Period, string Detail);

public enum FlagKind
{
    GaugeBlocked,
    SensorOutage,
    Fog,
    SensorNoise,
    ClockOffset,
    GainStep,
    ReferencesDisagree,
    SwitchBounce,
    SensorSaturated,
    GainDrift,
    Frost,

    /// <summary>The period's rain came as spectra and the later rain as peaks, or the other way round.</summary>
    SeriesChanged,

    /// <summary>The peers contradict each other, or the station's own reference.</summary>
    PeersDisagree,

    /// <summary>The sensor's curve has another shape than its model's.</summary>
    ModelMismatch,
}
