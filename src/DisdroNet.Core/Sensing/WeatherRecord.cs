using DisdroNet.Core.Series;

namespace DisdroNet.Core.Sensing;

/// <summary>The wind and the temperature at a station, and the times when what fell may not have been rain.</summary>
internal sealed class WeatherRecord
{
    /// <summary>In saturated air snow gives way to rain between 0 and about 2 °C.</summary>
    public const double FrostC = 2;

    /// <summary>At 3 mm for each degree-day, the usual factor of snow hydrology, this melts some 4 mm from a funnel. In K·h above 0 °C.</summary>
    private const double MeltDegreeHours = 30;

    /// <summary>A frost shorter than this leaves less to melt, in proportion. A judgement.</summary>
    private static readonly TimeSpan LongFrost = TimeSpan.FromHours(6);

    /// <summary>A sample speaks for the time up to the next one, or for this long: enough for a log of every third hour.</summary>
    private static readonly TimeSpan Reach = TimeSpan.FromMinutes(90);

    private readonly Sample[] winds;
    private readonly Sample[] temperatures;

    public WeatherRecord(ReadOnlySpan<WeatherSample> weather)
    {
        winds = Column(weather, sample => sample.WindMPerS);
        temperatures = Column(weather, sample => sample.TemperatureC);
    }

    public bool IsEmpty => winds.Length + temperatures.Length == 0;

    public double? WindAt(DateTime time) => Nearest(winds, time);

    /// <summary>The mean of the values that were logged in a period or at its end, or the nearest value where it holds none.</summary>
    public double? WindIn(Period period) => MeanIn(winds, period);

    /// <inheritdoc cref="WindIn"/>
    public double? TemperatureIn(Period period) => MeanIn(temperatures, period);

    public double? TemperatureAt(DateTime time) => Nearest(temperatures, time);

    /// <summary>The times at or below <see cref="FrostC"/>.</summary>
    public IEnumerable<Period> Cold() => temperatures.Index().Where(entry => entry.Item.Value <= FrostC).Select(entry => PeriodOf(entry.Index));

    /// <summary>Those times, each with the thaw in which a funnel may still give up its snow.</summary>
    public IEnumerable<Period> FrostAndMelt()
    {
        var unmelted = 0.0;
        for (var i = 0; i < temperatures.Length; i++)
        {
            var (period, temperature) = (PeriodOf(i), temperatures[i].Value);
            var hours = i > 0 ? (temperatures[i].Time - temperatures[i - 1].Time).TotalHours : 0;
            var change = temperature <= FrostC ? MeltDegreeHours * (period.Duration / LongFrost) : -temperature * hours;
            unmelted = Math.Clamp(unmelted + change, 0, MeltDegreeHours);
            if (unmelted > 0)
            {
                yield return period;
            }
        }
    }

    private static Sample[] Column(ReadOnlySpan<WeatherSample> weather, Func<WeatherSample, double?> valueOf)
    {
        var column = new List<Sample>();
        foreach (var sample in weather)
        {
            if (valueOf(sample) is { } value)
            {
                column.Add(new Sample(sample.Time, value));
            }
        }

        return [.. column];
    }

    private static double? MeanIn(ReadOnlyMemory<Sample> samples, Period period) =>
        samples.Within(period.Shifted(TimeSeries.Resolution)) is { IsEmpty: false } inside
            ? inside.ToArray().Average(sample => sample.Value)
            : Nearest(samples.Span, period.Middle());

    private static double? Nearest(ReadOnlySpan<Sample> samples, DateTime time)
    {
        var next = samples.CountBefore(time);
        var nearest = next == samples.Length || (next > 0 && time - samples[next - 1].Time < samples[next].Time - time) ? next - 1 : next;
        return nearest >= 0 && (samples[nearest].Time - time).Duration() <= Reach ? samples[nearest].Value : null;
    }

    // The time that is nearer to this temperature than to any other.
    private Period PeriodOf(int index)
    {
        var time = temperatures[index].Time;
        return new Period(time, time).Widened(Reach).Intersect(new Period(
            index > 0 ? new Period(temperatures[index - 1].Time, time).Middle() : Period.Always.From,
            index + 1 < temperatures.Length ? new Period(time, temperatures[index + 1].Time).Middle() : Period.Always.To));
    }
}
