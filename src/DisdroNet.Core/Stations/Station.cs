using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Stations;

/// <summary>A site and what is known of its instruments before any calibration.</summary>
public sealed record Station(string Id, Sensor Sensor)
{
    public string? Name { get; init; }

    public Attribution? Attribution { get; init; }

    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public double AltitudeM { get; init; }

    /// <summary>Null where the station has no rain gauge.</summary>
    public Gauge? Gauge { get; init; }

    /// <summary>Applies only where the station has an extinction series.</summary>
    public ExtinctionMeter Extinction { get; init; } = new();

    /// <summary>Applies only where the station has a reflectivity series.</summary>
    public Radar Radar { get; init; } = new();

    public FallSpeedLaw FallSpeed { get; init; } = FallSpeedLaw.Beard1976;

    /// <summary>Periods whose data no calibration may use.</summary>
    public IReadOnlyList<Period> Exclusions { get; init; } = [];

    /// <summary>When the sensor was replaced. No calibration uses data from both sides of such a time.</summary>
    public IReadOnlyList<DateTime> SensorSwaps { get; init; } = [];

    /// <summary>The ids of calibrated stations nearby, whose drops this sensor's are matched to.</summary>
    public IReadOnlyList<string> Peers { get; init; } = [];

    /// <summary>Whether its calibration may be joined with another's, or with its maker's.</summary>
    internal bool IsPooled => Peers.Count > 0 || Sensor.Model is not null || Sensor.SizeUncertainty is not null;

    /// <summary>Null where either has no position.</summary>
    internal double? DistanceTo(Station other) =>
        (this, other) is ({ Latitude: { } latitude, Longitude: { } longitude }, { Latitude: { } north, Longitude: { } east })
            ? Earth.DistanceM((latitude, longitude), (north, east))
            : null;

    /// <summary>The terminal speed of a drop at this station, in m/s.</summary>
    internal double FallSpeedOf(double diameterM) => FallSpeed.SpeedOf(diameterM, AltitudeM);
}
