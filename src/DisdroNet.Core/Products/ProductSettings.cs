using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Products;

/// <summary>What a piece of a station's data may be too short to show about its sensor.</summary>
public sealed record ProductSettings
{
    /// <summary>Whether the sensor's series is spectra and not peaks.</summary>
    public bool FromSpectra { get; init; }

    /// <summary>Whether there are both peaks and spectra. Each period is then sized by the series of its calibration, and by <see cref="FromSpectra"/> without one.</summary>
    public bool HasBothSeries { get; init; }

    /// <summary>The usual time between spectra. Without it no spectrum gives a rate, and every step is missing.</summary>
    internal TimeSpan? SpectrumInterval { get; init; }

    /// <summary>The user's word that the sensor ran all the time, so that a silence needs no witness to count as dry.</summary>
    public bool SilenceIsDry { get; init; }

    /// <summary>Null where no radar variables are wanted.</summary>
    public RadarSettings? Radar { get; init; }

    /// <summary>The settings that these data show.</summary>
    public static ProductSettings For(Observations observations) => new()
    {
        FromSpectra = observations.UsesSpectra,
        HasBothSeries = !observations.Peaks.IsEmpty && !observations.Spectra.IsEmpty,
        SpectrumInterval = observations.Spectra.Span.SamplingStep(),
    };

    /// <summary>The timeline as it holds for the series that is sized: a calibration of the other series is insufficient.</summary>
    public IReadOnlyList<CalibrationEpoch> Applicable(IEnumerable<CalibrationEpoch> timeline) =>
        [.. timeline.Select(epoch => HasBothSeries ? epoch : epoch with { Result = epoch.Result.For(FromSpectra) })];
}
