namespace DisdroNet.Core.Witnesses;

/// <summary>What neighbours can find wrong with a station. The numbers are stored, so they never change.</summary>
public enum Symptom
{
    GaugeBlocked = 0,
    SensorDead = 1,

    /// <summary>The sensor reports rain that no other instrument sees.</summary>
    FalseDrops = 2,

    /// <summary>The gauge reports rain that no other instrument sees.</summary>
    FalseTips = 3,

    SensorDrift = 4,
    GaugeDrift = 5,

    /// <summary>Its rain no longer keeps time with its neighbours'.</summary>
    SensorMoved = 6,
}

/// <summary>That a station has a symptom, or is free of it. Where the rain shows neither there is no judgement, and the last one stands.</summary>
/// <param name="Period">The data that show the symptom; null where the station is free of it.</param>
/// <param name="Detail">Plain sentences: what was seen, by whom, and what to check.</param>
public sealed record Judgement(Symptom Symptom, Period? Period = null, string Detail = "");
