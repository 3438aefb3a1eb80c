namespace DisdroNet.Core.Network;

/// <summary>What a <see cref="DropVolume"/> assumes of the air. Each value holds everywhere and all the time.</summary>
public sealed record TrajectorySettings
{
    /// <summary>How the rain's pattern moves. Null to estimate it from the lags between stations, or failing that to take the wind.</summary>
    public Velocity? Motion { get; init; }

    /// <summary>The mean wind that drops fall through. Null to take the pattern's motion.</summary>
    public Velocity? Wind { get; init; }

    /// <summary>Negative for a downdraught.</summary>
    public double UpdraftMPerS { get; init; }

    public Hydrometeor Hydrometeor { get; init; }

    /// <summary>From 0 to 1. Below 1, raindrops evaporate as they fall.</summary>
    public double RelativeHumidity { get; init; } = 1;

    /// <summary>A station says nothing about rain that passes farther from it than this.</summary>
    public double ReachM { get; init; } = 2000;

    /// <exception cref="BadInputException">A setting is out of its range.</exception>
    internal void Validate()
    {
        Limits.Require(Motion?.SpeedMPerS ?? 0, "The storm's speed in m/s", 0, 100);
        Limits.Require(Wind?.SpeedMPerS ?? 0, "The wind's speed in m/s", 0, 100);
        Limits.Require(UpdraftMPerS, "The updraft in m/s", -50, 50);
        Limits.Require(RelativeHumidity, "The relative humidity", 0, 1);
        Limits.Require(ReachM, "The reach in m", 1, 100_000);
    }
}

public enum Hydrometeor
{
    Rain = 0,

    /// <summary>Spheres of ice, which neither melt nor evaporate.</summary>
    Hail = 1,
}
