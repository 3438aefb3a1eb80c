using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>Amounts that one instrument measured, and the other's running total to hold them against.</summary>
internal sealed record ClockEvidence(List<Reading> Probes, RunningTotal Other, bool ProbesAreOnSensorClock)
{
    /// <summary>At most so many probes, from the middle.</summary>
    public ClockEvidence Thinned(int most) => Probes.Count <= most ? this : this with { Probes = Probes.GetRange((Probes.Count - most) / 2, most) };

    /// <param name="period">On the probes' clock.</param>
    /// <param name="shift">What takes a probe to the other clock.</param>
    public ClockSetting Setting(Period period, TimeSpan shift) => ProbesAreOnSensorClock ? new(period, shift) : new(period.Shifted(shift), -shift);
}

/// <summary>How far a reference's clock was ahead of the sensor's, in a period of the sensor's.</summary>
internal sealed record ClockSetting(Period Period, TimeSpan Ahead);
