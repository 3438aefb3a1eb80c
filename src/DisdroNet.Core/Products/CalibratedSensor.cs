using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>A sensor's series under one calibration: it undoes what the calibration found in the peaks and the gain, and sizes the drops.</summary>
internal sealed class CalibratedSensor
{
    /// <summary>A change of ln gain that moves a size by under 0.2%. Gains are rounded to it, so that few different ones are sized.</summary>
    private const double GainStep = 0.005;

    /// <summary>A water film follows the rain rate of this time.</summary>
    private static readonly TimeSpan FilmTime = TimeSpan.FromMinutes(1);

    private readonly Station station;
    private readonly ReadOnlyMemory<Peak> peaks;
    private readonly DropCounter counter;
    private readonly WeatherRecord weather;
    private readonly PeakArtefacts artefacts;
    private readonly RadarSettings? radar;
    private readonly Lazy<DropSizer?> sizer;
    private (Period Period, double RateMPerS) lastRain;

    public CalibratedSensor(Station station, ReadOnlyMemory<Peak> peaks, DropCounter counter, WeatherRecord weather, CalibrationResult result, RadarSettings? radar = null)
    {
        (this.station, this.peaks, this.counter, this.weather, this.radar, Result) = (station, peaks, counter, weather, radar, result);
        var deadTime = station.Sensor.DeadTime > TimeSpan.Zero ? station.Sensor.DeadTime : result.InferredDeadTime ?? TimeSpan.Zero;
        artefacts = new PeakArtefacts(new Masking(deadTime, result.RingDown ?? TimeSpan.Zero))
        {
            Splash = result.Splash,
            AmplitudeStep = result.AmplitudeStep ?? 0,
            ClipAmplitude = result.ClipAmplitude,
        };

        // The curve keeps the water whatever the spread, so a drip test that was made after the calibration serves it too.
        var spread = result.Spread is not { Stated: true } && station.Sensor.Spread is { } stated ? SpreadEstimate.Of(stated) : result.Spread;
        sizer = new(() => result.Curve is { } curve ? new DropSizer(station, curve, spread) : null);
    }

    public CalibrationResult Result { get; }

    /// <returns>The drops seen in these periods, and their distribution. That is null where there are drops and no curve.</returns>
    public (double Seen, DropSizeDistribution? Distribution, StepMarks Marks) Measure(IReadOnlyList<Period> periods, TimeSpan duration)
    {
        var count = counter.Count(periods, artefacts, GainAt);
        var marks = (count.HasClipped ? StepMarks.Saturated : 0) | (count.IsOverrun ? StepMarks.Overrun : 0) | (count.IsSharedOut ? StepMarks.Spread : 0);
        var distribution = count.Seen == 0 ? DropSizeDistribution.Empty : sizer.Value?.Distribute(count, duration, ThresholdIn(periods), RadarIn(periods), ref marks);
        return (count.Seen, distribution, marks);
    }

    private RadarView? RadarIn(IReadOnlyList<Period> periods) => radar is null ? null : new RadarView(radar, weather.TemperatureIn(periods[0].Hull(periods[^1])));

    private double? ThresholdIn(IReadOnlyList<Period> periods) =>
        (Result.WindThresholds.Count > 0 ? WindThreshold.At(Result.WindThresholds, weather.WindIn(periods[0].Hull(periods[^1]))) : null) ?? Result.Threshold;

    // Eq. E1.
    private double GainAt(DateTime time)
    {
        var gain = (Result.GainDrift?.At(time) ?? 1)
            * (Result.TemperatureGain is { } thermal && weather.TemperatureAt(time) is { } temperature ? thermal.At(temperature) : 1)
            * (Result is { WaterFilm: { } film, Law: { } law } ? film.At(RainRateAt(time, law)) : 1);
        return gain == 1 ? 1 : Math.Exp(GainStep * Math.Round(Math.Log(gain) / GainStep));
    }

    private double RainRateAt(DateTime time, PowerLaw law)
    {
        if (!lastRain.Period.Contains(time))
        {
            var (period, volume) = (new Period(time.Floor(FilmTime), time.Floor(FilmTime) + FilmTime), 0.0);
            foreach (var peak in peaks.Within(period).Span)
            {
                volume += law.VolumeOf(peak.Amplitude);
            }

            lastRain = (period, volume / station.Sensor.AreaM2 / FilmTime.TotalSeconds);
        }

        return lastRain.RateMPerS;
    }
}
