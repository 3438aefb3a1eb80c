using DisdroNet.Core.Sensing;

namespace DisdroNet.Core.Calibration;

public enum CalibrationMethod
{
    Physical = 0,
    Lane2014 = 1,
}

public enum Verdict
{
    /// <summary>The data cannot give a drop size.</summary>
    Insufficient = 0,

    /// <summary>The band is wider than <see cref="CalibrationResult.CalibratedHalfWidth"/> somewhere from 0.5 to 4 mm.</summary>
    Weak = 1,

    Calibrated = 2,
}

/// <summary>What one method made of one span of a station's data.</summary>
public sealed record CalibrationResult(CalibrationMethod Method)
{
    /// <summary>The widest relative half-width of a band that still counts as calibrated.</summary>
    public const double CalibratedHalfWidth = 0.10;

    /// <summary>Follows from the band, so that the two cannot disagree.</summary>
    public Verdict Verdict =>
        Curve is null ? Verdict.Insufficient : Curve.WidestHalfWidth <= CalibratedHalfWidth ? Verdict.Calibrated : Verdict.Weak;

    /// <summary>In plain sentences: why the verdict is no better, what would improve it, and what it had to assume.</summary>
    public IReadOnlyList<string> Reasons { get; init; } = [];

    /// <summary>Null where the data are insufficient.</summary>
    public CalibrationCurve? Curve { get; init; }

    /// <summary>The curve as Eq. 8, or the nearest power law to it. Null where the data are insufficient.</summary>
    public PowerLaw? Law { get; init; }

    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>The data that the result rests on. After a gain step it starts at the step. Null where there were no data.</summary>
    public Period? Span { get; init; }

    /// <summary>The depth of rain that the result rests on.</summary>
    public double RainDepthM { get; init; }

    /// <summary>The extinction efficiency that the data imply, where they can tell.</summary>
    public Estimate? Efficiency { get; init; }

    /// <summary>The extinction of clear air that was subtracted from the reference.</summary>
    public double BackgroundExtinctionPerM { get; init; }

    /// <summary>How far the gauge's clock was found to be ahead of the sensor's.</summary>
    public TimeSpan GaugeClockAhead { get; init; }

    /// <summary>Whether the curve is for the amplitudes of spectra, or of peaks. Null where that is not known.</summary>
    public bool? FromSpectra { get; init; }

    /// <summary>The amplitude from which peaks were found to be clipped, where that is below full scale.</summary>
    public double? ClipAmplitude { get; init; }

    /// <summary>The dead time that was read from the peaks, where the station states none. The curve is right only together with it.</summary>
    public TimeSpan? InferredDeadTime { get; init; }

    /// <summary>Null unless the gain drifted. The curve is that of the drift's end.</summary>
    public GainDrift? GainDrift { get; init; }

    /// <summary>The spread that the curve and the products allow for. Null in a result of the paper's method, or of release 0.1.0.</summary>
    public SpreadEstimate? Spread { get; init; }

    /// <summary>How the ratio of sensor to gauge goes with the wind, by rising wind. Empty without a gauge or a record of the wind.</summary>
    public IReadOnlyList<WindClass> WindClasses { get; init; } = [];

    /// <summary>Null unless the gain was seen to follow the temperature.</summary>
    public TemperatureGain? TemperatureGain { get; init; }

    /// <summary>Null unless the gain was seen to follow the rain rate.</summary>
    public WaterFilm? WaterFilm { get; init; }

    /// <summary>The time in which the sensor's ringing falls by a factor of e, where the peaks show that it hides smaller drops.</summary>
    public TimeSpan? RingDown { get; init; }

    /// <summary>The fragments that large drops were seen to throw. Empty where there were none.</summary>
    public IReadOnlyList<SplashYield> Splash { get; init; } = [];

    /// <summary>The step between amplitudes, where the converter has so few bits that it matters.</summary>
    public double? AmplitudeStep { get; init; }

    /// <summary>The smallest amplitude that the sensor reports. The products allow for the drops below it.</summary>
    public double? Threshold { get; init; }

    /// <summary>By rising wind. Empty unless the threshold was seen to rise with it.</summary>
    public IReadOnlyList<WindThreshold> WindThresholds { get; init; } = [];

    /// <summary>The instruments that the scale traces back to. Empty where nothing bears on it, and in a result of the paper's method or of release 0.1.0.</summary>
    public IReadOnlyList<ScaleSource> Sources { get; init; } = [];

    /// <summary>What came of each of the station's peers.</summary>
    public IReadOnlyList<PeerUse> Peers { get; init; } = [];

    /// <summary>Null unless the sensor is of a named model.</summary>
    public ModelUse? Model { get; init; }

    /// <summary>Null unless the station has a reference, and also names peers, a model or its maker's uncertainty.</summary>
    public CurveEvidence? Evidence { get; init; }

    /// <summary>The release that computed the result. Null where that was 0.1.0, which did not record it.</summary>
    public string? Version { get; init; }

    /// <summary>Null unless figures were asked for.</summary>
    public CalibrationFigures? Figures { get; init; }

    internal static CalibrationResult Insufficient(CalibrationMethod method, params IReadOnlyList<string> reasons) => new(method) { Reasons = reasons };

    /// <summary>Peaks and spectra come from different sensors, so neither the curve nor the faults of one say anything of the other.</summary>
    internal CalibrationResult For(bool spectra) => FromSpectra != !spectra ? this : new(Method)
    {
        GaugeClockAhead = GaugeClockAhead,
        Reasons = [$"The calibration is for {(spectra ? "peaks" : "spectra")}, and cannot size the station's {(spectra ? "spectra" : "peaks")}."],
    };
}

/// <summary>A value with its 95% interval.</summary>
public readonly record struct Estimate(double Value, double Low, double High);
