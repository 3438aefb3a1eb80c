namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>Places in the vector that is fitted: the sensor's parameters, then the flaws of each reference in turn.</summary>
internal static class Parameter
{
    public const int Size = 0;
    public const int LogGamma = 1;
    public const int Bend = 2;
    public const int Twist = 3;

    /// <summary>By how much, in ln D, the same drop read larger at the start of the data than at their end.</summary>
    public const int Drift = 4;

    public const int SensorCount = 5;
    public const int FlawCount = (int)Flaw.Background + 1;

    public static int Of(int reference, Flaw flaw) => SensorCount + reference * FlawCount + (int)flaw;

    public static int CountFor(int references) => SensorCount + references * FlawCount;
}

/// <summary>The ways in which a reference and the sensor can differ although the law is right. Each is fitted, within a prior.</summary>
internal enum Flaw
{
    /// <summary>The logarithm of the reference's scale error.</summary>
    Scale,

    /// <summary>A scale error that follows a power of drop size.</summary>
    Tilt,

    /// <summary>A scale error that is the same for small and for large drops, but not between.</summary>
    Curl,

    /// <summary>The relative error in the estimate of drops below the threshold.</summary>
    Undetected,
    UndetectedTilt,

    /// <summary>The relative error in the estimate of clipped peaks.</summary>
    Saturated,
    SaturatedTilt,
    DeadTime,

    /// <summary>In standard deviations of the readings' own doubt, as is <see cref="Background"/>.</summary>
    Loss,
    Background,
}
