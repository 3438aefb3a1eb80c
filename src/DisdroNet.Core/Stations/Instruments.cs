namespace DisdroNet.Core.Stations;

/// <summary>The disdrometer that is to be calibrated.</summary>
public sealed record Sensor(double AreaM2)
{
    /// <summary>A drop hides smaller ones that land within this time before or after it.</summary>
    public TimeSpan DeadTime { get; init; }

    /// <summary>The smallest amplitude that the sensor reports. Null where it is to be read from the data.</summary>
    public double? Threshold { get; init; }

    /// <summary>The width of an optical sensor's beam, which misses drops that cross its edge. Null for other sensors.</summary>
    public double? BeamWidthM { get; init; }

    /// <summary>How the amplitudes of equal drops differ across the face. Null where that is unknown.</summary>
    public AmplitudeSpread? Spread { get; init; }

    /// <summary>The name of its make and model. Sensors of one model share the shape of their curve and their spread, but not their gain.</summary>
    public string? Model { get; init; }

    /// <summary>For a sensor that reports sizes: one standard deviation, relative, of its maker's calibration. Null where that is not to be trusted.</summary>
    public double? SizeUncertainty { get; init; }

    /// <summary>Tells whether two names are of one model, whatever their letter case.</summary>
    public static StringComparer ModelNames => StringComparer.OrdinalIgnoreCase;

    /// <summary>The area on which drops of one size are counted.</summary>
    internal double AreaFor(double diameterM) =>
        BeamWidthM is { } width ? AreaM2 * (1 - Math.Min(diameterM, width) / (2 * width)) : AreaM2;
}

/// <summary>A tipping-bucket rain gauge.</summary>
public sealed record Gauge(double TipDepthM)
{
    /// <summary>How long the bucket swings. The rain that falls meanwhile is lost.</summary>
    public TimeSpan TipTime { get; init; }

    /// <summary>One standard deviation of the gauge's scale, relative.</summary>
    public double ScaleUncertainty { get; init; } = 0.03;

    /// <summary>How far from the sensor it stands, where it is a neighbour's. Zero for the station's own.</summary>
    public double DistanceM { get; init; }

    /// <summary>For a neighbour's instrument, the periods that the neighbour excludes.</summary>
    public IReadOnlyList<Period> Exclusions { get; init; } = [];
}

/// <summary>A laser, transmissometer or visibility sensor.</summary>
public sealed record ExtinctionMeter
{
    /// <summary>The instrument's extinction efficiency Qe. Null where it is unknown.</summary>
    public double? Efficiency { get; init; }

    /// <summary>One standard deviation of the instrument's scale, relative.</summary>
    public double ScaleUncertainty { get; init; } = 0.1;

    /// <summary>How far from the sensor it stands, where it is a neighbour's. Zero for the station's own.</summary>
    public double DistanceM { get; init; }

    /// <summary>For a neighbour's instrument, the periods that the neighbour excludes.</summary>
    public IReadOnlyList<Period> Exclusions { get; init; } = [];
}

/// <summary>A radar that looks at the air just above the sensor.</summary>
public sealed record Radar
{
    /// <summary>One standard deviation of the radar's scale, relative. The default is 1 dB.</summary>
    public double ScaleUncertainty { get; init; } = 0.25;

    /// <summary>False keeps its reflectivity out of the calibration, so that the radar can be checked against the drops.</summary>
    public bool Calibrates { get; init; } = true;
}
