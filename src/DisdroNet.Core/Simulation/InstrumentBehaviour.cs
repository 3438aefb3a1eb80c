using DisdroNet.Core.Series;
using MathNet.Numerics.Distributions;

namespace DisdroNet.Core.Simulation;

/// <summary>How a simulated sensor behaves, beyond the area and dead time that its station states. It clips at full scale.</summary>
public sealed record SensorBehaviour(SensorResponse Response)
{
    /// <summary>The standard deviation of ln amplitude among drops of one size.</summary>
    public double Scatter { get; init; }

    /// <summary>Peaks below the amplitude of this drop, at the first gain, are not reported.</summary>
    public double ThresholdDiameterM { get; init; }

    /// <summary>A factor on every amplitude, by which sensors of one model differ.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>The change of ln gain in a day.</summary>
    public double GainDriftPerDay { get; init; }

    /// <summary>Where set, the sensor reports each minute's counts in these classes, and no peaks.</summary>
    internal IReadOnlyList<SizeClass>? Classes { get; init; }

    internal TimeSpan TimeResolution { get; init; } = TimeSpan.FromMilliseconds(1);

    /// <summary>At a share r of the radius, the response is rim + (1 − rim)·(1 − r²)^steepness of that at the centre.</summary>
    internal (double Rim, double Steepness)? Face { get; init; }

    /// <summary>The fragments that land again, for each millimetre by which a drop is large enough to splash.</summary>
    internal double FragmentsPerMm { get; init; }

    /// <summary>The time in which its ringing falls by a factor of e.</summary>
    internal TimeSpan RingDown { get; init; }

    /// <summary>In rain of 30 mm/h the gain is divided by one more than this.</summary>
    internal double FilmDamping { get; init; }

    internal double GainPerK { get; init; }

    /// <summary>A crest x comes out as x/(1 + (x/amplitude)^sharpness)^(1/sharpness).</summary>
    internal (double Amplitude, double Sharpness)? Knee { get; init; }

    /// <summary>The standard deviation that is added to each crest.</summary>
    internal double Noise { get; init; }

    internal int? Bits { get; init; }

    internal double? ThresholdDoublesAtMPerS { get; init; }

    /// <summary>The factor on one impact's crest, from its place on the face and from the scatter.</summary>
    internal double DrawResponse(Random random) =>
        (Face is var (rim, steepness) ? rim + (1 - rim) * Math.Pow(random.NextDouble(), steepness) : 1) * (Scatter > 0 ? LogNormal.Sample(random, 0, Scatter) : 1);
}

/// <summary>How a simulated gauge behaves, beyond the tip depth and tip time that its station states.</summary>
public sealed record GaugeBehaviour
{
    /// <summary>The depth that it reports over the depth that its bucket takes.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The funnel, which catches drops of its own. The default is 8 inches across.</summary>
    internal double AreaM2 { get; init; } = 0.0324;

    public TimeSpan ClockAhead { get; init; }

    /// <summary>The chance that the switch closes a second time after a tip.</summary>
    public double BounceChance { get; init; }

    public TimeSpan TimeResolution { get; init; } = TimeSpan.FromMilliseconds(1);

    /// <summary>Whether times are rounded up to the resolution, as by a logger that writes totals, or cut down to it.</summary>
    internal bool RoundsTimesUp { get; init; }

    /// <summary>The rain that a syphon holds before it empties into the bucket. Zero where there is none.</summary>
    internal double SyphonM { get; init; }

    /// <summary>The time in which the water on the funnel falls by a factor of e.</summary>
    internal TimeSpan FunnelLag { get; init; }

    /// <summary>In a wind U the funnel catches the share exp(−this·U/v) of drops that fall at v.</summary>
    internal double WindLoss { get; init; }
}

/// <summary>How a simulated laser behaves.</summary>
public sealed record LaserBehaviour
{
    /// <summary>The true Qe, whatever the station states.</summary>
    public double Efficiency { get; init; } = 2;

    /// <summary>The extinction that it reports over the true one.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The standard deviation of a reading's error, relative to the rain's extinction.</summary>
    public double RelativeNoise { get; init; }

    /// <summary>The standard deviation of a reading in clear air.</summary>
    public double NoisePerM { get; init; }

    /// <summary>The extinction of clear air.</summary>
    public double BackgroundPerM { get; init; }

    /// <summary>The extinction of a window that is wet all over, and the time in which it dries by a factor of e.</summary>
    internal (double PerM, TimeSpan Dries)? Window { get; init; }

    /// <summary>What a reading averages over; a multiple of 5 s.</summary>
    internal TimeSpan Step { get; init; } = TimeSpan.FromSeconds(10);
}

/// <summary>How a simulated radar behaves.</summary>
public sealed record RadarBehaviour
{
    internal double BiasDb { get; init; }

    public double NoiseDb { get; init; } = 1;

    /// <summary>What it reports where there is no rain.</summary>
    internal double FloorDbz { get; init; } = -20;

    /// <summary>What a reading averages over; a multiple of 5 s.</summary>
    internal TimeSpan Step { get; init; } = TimeSpan.FromSeconds(30);
}
