using System.Reflection;
using DisdroNet.Core.Calibration.Lane2014;
using DisdroNet.Core.Calibration.Physical;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration;

public sealed record CalibrationSettings
{
    public CalibrationMethod Method { get; init; }

    /// <summary>Applies to <see cref="CalibrationMethod.Lane2014"/> alone.</summary>
    public Lane2014Settings Lane2014 { get; init; } = new();

    /// <summary>Whether to fill <see cref="CalibrationResult.Figures"/>, which costs more than the result itself.</summary>
    public bool WithFigures { get; init; }
}

/// <summary>The one way to a calibration by a station's own references. A <see cref="NetworkCalibrator"/> adds its peers and its model.</summary>
public static class Calibrator
{
    private const string NoRain = "There is no rain to calibrate on. That takes the sensor's drops, with a gauge, a laser or a radar beside it.";

    private static readonly string Release =
        typeof(Calibrator).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <summary>Calibrates on all the observations given; a <see cref="RainWindow"/> chooses them. Poor data give a poor verdict, not an exception.</summary>
    public static CalibrationResult Calibrate(Station station, Observations observations, CalibrationSettings settings)
    {
        var (screened, distinct, flags, ignored) = SensorRecord.Of(station, observations);
        var result = settings.Method switch
        {
            _ when distinct.Span is null => CalibrationResult.Insufficient(settings.Method, NoRain),
            CalibrationMethod.Physical => PhysicalMethod.Calibrate(screened, distinct, settings.WithFigures, new LeastSquares()),
            CalibrationMethod.Lane2014 => Lane2014Method.Calibrate(screened, distinct, settings.Lane2014, settings.WithFigures),
            _ => throw new ArgumentOutOfRangeException(nameof(settings)),
        };
        result = result with { Version = Release, Flags = flags is [] ? result.Flags : [.. result.Flags.Concat(flags).OrderBy(flag => flag.Period.From)] };
        if (station.Sensor.SizeUncertainty is { } uncertainty && result is { Method: CalibrationMethod.Physical, Threshold: not null })
        {
            result = distinct.UsesSpectra
                ? PooledCurve.WithMaker(result with { FromSpectra = true }, station.Sensor, uncertainty)
                : result with { Reasons = [.. result.Reasons, SensorRecord.UnusedSizeUncertainty] };
        }

        if (station.Gauge is null && !distinct.Tips.IsEmpty && result.Verdict != Verdict.Calibrated)
        {
            result = result with { Reasons = [SensorRecord.UnusedTips, .. result.Reasons] };
        }

        return distinct.Peaks.IsEmpty && distinct.Spectra.IsEmpty ? result
            : result with { FromSpectra = distinct.UsesSpectra, Reasons = ignored is null ? result.Reasons : [.. result.Reasons, ignored] };
    }

    /// <summary>The <see cref="CalibrationTimeline"/> of a station whose observations are all at hand.</summary>
    public static Task<IReadOnlyList<CalibrationEpoch>> TimelineAsync(Station station, Observations observations, Period wanted, CalibrationSettings settings) =>
        CalibrationTimeline.BuildAsync(
            station, WetHour.AllOf(observations), wanted, window => Task.FromResult(Calibrate(station, window.Select(observations), settings)));
}
