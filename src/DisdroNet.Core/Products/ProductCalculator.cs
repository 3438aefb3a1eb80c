using DisdroNet.Core.Calibration;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>Derives drop size distributions, step by step, from a sensor's peaks or spectra and its calibrations.</summary>
public static class ProductCalculator
{
    /// <summary>For a period that is worked in pieces: ten years at the shortest step, or sixty of minutes.</summary>
    public const int MostSteps = 32_000_000;

    /// <summary>For steps that are all in memory: a little more than a year at the shortest step.</summary>
    private const int MostStepsAtOnce = 3_200_000;

    /// <summary>The farthest that a record can be from a step and still bear on whether it is dry or missing.</summary>
    private static readonly TimeSpan Context = TimeSpan.FromHours(3);

    public static TimeSpan ShortestStep { get; } = TimeSpan.FromSeconds(10);

    public static TimeSpan LongestStep { get; } = TimeSpan.FromDays(1);

    /// <summary>Every step of the time grid that overlaps a period, each in full and in order, the dry and the missing ones too.</summary>
    /// <param name="observations">All of the station's series, for the others tell dry from missing. They should reach beyond the period.</param>
    /// <param name="settings">Null to read them from <paramref name="observations"/>. A caller that works in pieces gives each the same.</param>
    /// <exception cref="BadInputException">The step is not whole seconds from 10 s to a day, or there would be millions of steps.</exception>
    public static IReadOnlyList<ProductStep> Compute(
        Station station, Observations observations, IReadOnlyList<CalibrationEpoch> timeline, Period period, TimeSpan step,
        ProductSettings? settings = null)
    {
        var span = WholeSteps(period, step, MostStepsAtOnce);
        settings ??= ProductSettings.For(observations);
        if (settings.HasBothSeries)
        {
            return
            [
                .. BySeries(timeline, span, step, settings.FromSpectra).SelectMany(part =>
                    Compute(station, observations.Only(part.IsOfSpectra), timeline, part.Period, step, settings with { HasBothSeries = false, FromSpectra = part.IsOfSpectra })),
            ];
        }

        if (settings is { FromSpectra: true, SpectrumInterval: null })
        {
            return [.. Cut(span, step).Select(unknown => new ProductStep(unknown, StepState.Missing))];
        }

        var bursts = NoiseBursts.In(observations.Peaks, station.Sensor);
        observations = observations.Without(bursts);
        DropCounter counter = settings is { FromSpectra: true, SpectrumInterval: { } interval }
            ? new SpectrumCounter(observations.WithoutRepeatedSpectra().Spectra.Span, interval, step)
            : new PeakCounter(station, observations);
        timeline = settings.Applicable(timeline);
        var weather = new WeatherRecord(observations.Weather.Span);
        var uptime = new SensorUptime(station, observations.Tips, weather, timeline, counter, bursts, settings.SilenceIsDry);
        var builder = new StepBuilder(
            timeline, span, uptime, result => new CalibratedSensor(station, observations.Peaks, counter, weather, result, settings.Radar));
        var steps = Cut(span, step).Select(builder.Build);
        return settings.Radar is null || observations.Reflectivity.IsEmpty ? [.. steps]
            : [.. steps.Select(one => one with { MeasuredReflectivityDbz = MeanDbz(observations.Reflectivity.Within(one.Period.Shifted(TimeSeries.Resolution))) })];
    }

    /// <summary>Cuts a long period into pieces of about a day, whose steps, put end to end, are those of the whole.</summary>
    /// <returns>For each piece, the period to compute and the wider one whose observations that needs.</returns>
    public static IReadOnlyList<(Period Period, Period Needs)> Pieces(Period period, TimeSpan step)
    {
        var span = WholeSteps(period, step);
        var length = TimeSpan.FromTicks(LongestStep.Ticks / step.Ticks * step.Ticks);
        return [.. Cut(span, length).Select(piece => (piece, new Period(piece.From - Context, piece.To + Context)))];
    }

    /// <summary>The time that the sensor's series covers, which for spectra starts before the first record. Null where there is none.</summary>
    public static Period? SpanOf(Observations observations)
    {
        var settings = ProductSettings.For(observations);
        Period? ofSpectra = settings.SpectrumInterval is { } interval ? new Period(observations.Spectra.Span[0].Time - interval, observations.Spectra.Span[^1].Time) : null;
        var span = settings.FromSpectra ? ofSpectra : observations.Peaks.TimeSpanned();

        // The other series adds only its rain, so that a stray record does not stretch the span.
        var ofOther = settings.FromSpectra ? observations.Peaks.TimeSpanned() : ofSpectra;
        return SensorSeries.OfTheOther(observations).Aggregate(span, (hull, rain) => hull?.Hull(rain.Intersect(ofOther ?? rain)));
    }

    /// <summary>A period widened to the time grid: the time that its steps cover, and so the time that a timeline must cover.</summary>
    public static Period WholeSteps(Period period, TimeSpan step) => WholeSteps(period, step, MostSteps);

    private static double? MeanDbz(ReadOnlyMemory<Sample> samples) =>
        samples.IsEmpty ? null : 10 * Math.Log10(samples.ToArray().Average(sample => Math.Pow(10, sample.Value / 10)));

    private static Period WholeSteps(Period period, TimeSpan step, int mostSteps)
    {
        if (step < ShortestStep || step > LongestStep || step.Ticks % TimeSpan.TicksPerSecond != 0)
        {
            throw new BadInputException($"The step must be whole seconds from 10 s to a day, and {step.TotalSeconds} s is not.");
        }

        if (period.IsEmpty)
        {
            return new Period(period.From, period.From);
        }

        if (period.From.Year == DateTime.MinValue.Year || period.To.Year == DateTime.MaxValue.Year || period.Duration / step > mostSteps)
        {
            throw new BadInputException(
                $"{period.From:yyyy-MM-dd} to {period.To:yyyy-MM-dd} is out of reach in steps of {step.TotalSeconds} s. "
                + "Take a shorter period or a longer step.");
        }

        return new Period(period.From.Floor(step), period.To.Ceiling(step));
    }

    /// <summary>Cuts a span, between whole steps, where the calibrations change from one series to the other.</summary>
    private static List<(Period Period, bool IsOfSpectra)> BySeries(IReadOnlyList<CalibrationEpoch> timeline, Period span, TimeSpan step, bool byDefault)
    {
        List<(Period Period, bool IsOfSpectra)> parts = [];
        foreach (var one in Cut(span, step))
        {
            var isOfSpectra = timeline.LastOrDefault(epoch => epoch.Period.Contains(one.From + step / 2))?.Result.FromSpectra ?? byDefault;
            if (parts is [.., var last] && last.IsOfSpectra == isOfSpectra)
            {
                parts[^1] = (last.Period.Hull(one), isOfSpectra);
            }
            else
            {
                parts.Add((one, isOfSpectra));
            }
        }

        return parts;
    }

    private static IEnumerable<Period> Cut(Period period, TimeSpan length)
    {
        for (var from = period.From; from < period.To; from += length)
        {
            yield return new Period(from, from + length).Intersect(period);
        }
    }
}
