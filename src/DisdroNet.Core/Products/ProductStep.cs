using DisdroNet.Core.Calibration;

namespace DisdroNet.Core.Products;

/// <summary>What is known of the rain in one step of time.</summary>
public sealed record ProductStep(Period Period, StepState State)
{
    /// <summary>With fewer drops than this, a fitted shape says more of chance than of the rain.</summary>
    private const int FewestDropsToFit = 20;

    /// <summary>How much of the step the sensor is known to have watched. Rates and concentrations are means over this time.</summary>
    public TimeSpan Observed { get; init; }

    /// <summary>The drops that the sensor counted in the observed time, before the correction for dead time.</summary>
    public long Drops { get; init; }

    /// <summary>The worst verdict among the calibrations that the step's drops fall under; without drops, the verdict at its start.</summary>
    public Verdict Verdict { get; init; }

    public StepMarks Marks { get; init; }

    /// <summary>Empty in a dry step; null in a missing or uncalibrated one.</summary>
    public DropSizeDistribution? Distribution { get; init; }

    /// <summary>The mean of the station's own reflectivity series, where it has one and radar variables were asked for.</summary>
    public double? MeasuredReflectivityDbz { get; init; }

    /// <summary>The observed share of the step, from 0 to 1.</summary>
    public double Coverage => Observed / Period.Duration;

    /// <summary>The depth that fell in the observed time. Nothing is filled in for the rest.</summary>
    public double? AccumulationM => Distribution?.WaterFluxMPerS * Observed.TotalSeconds;

    public double? KineticEnergyJPerM2 => Distribution?.KineticEnergyFluxWPerM2 * Observed.TotalSeconds;

    public GammaModel? ExponentialFit => CanBeFitted ? GammaModel.FitExponential(Distribution!) : null;

    public GammaModel? GammaFit => CanBeFitted ? GammaModel.Fit(Distribution!) : null;

    internal bool CanBeFitted => State == StepState.Rain && Drops >= FewestDropsToFit;
}

/// <summary>The numbers are written to files, so they never change.</summary>
public enum StepState
{
    /// <summary>Nothing shows that the sensor was working, or its data were left out.</summary>
    Missing = 0,

    Dry = 1,

    Rain = 2,

    /// <summary>Drops fell, and no calibration gives a size to some of them.</summary>
    Uncalibrated = 3,
}

/// <summary>Reasons for care with a step. The numbers are written to files, so they never change.</summary>
[Flags]
public enum StepMarks
{
    None = 0,

    /// <summary>Time in one of the station's excluded periods was left out.</summary>
    Excluded = 1,

    /// <summary>Time was left out in which the sensor was silent in rain.</summary>
    SensorOutage = 2,

    /// <summary>Time was left out in which the sensor counted noise.</summary>
    SensorNoise = 4,

    /// <summary>Some peaks were clipped, so their drops were larger than stated.</summary>
    Saturated = 8,

    /// <summary>Some peaks were left out because no raindrop has their size.</summary>
    OutOfRange = 16,

    /// <summary>Drops came too fast for the dead time to be corrected in full, so small ones are under-counted.</summary>
    Overrun = 32,

    /// <summary>The sensor's records are longer than the step, and were spread evenly over it.</summary>
    Spread = 64,

    /// <summary>It was so cold that the particles may have been snow or ice, whose sizes and water are not those stated.</summary>
    Frost = 128,

    /// <summary>The T-matrix does not converge for a drop of over 8 mm at this frequency, so the step has no radar variables.</summary>
    RadarUnconverged = 256,
}
