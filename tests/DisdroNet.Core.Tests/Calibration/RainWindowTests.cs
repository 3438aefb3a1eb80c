using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Tests.Calibration;

public sealed class RainWindowTests
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Station Station = new("a", new Sensor(58e-4));

    /// <summary>An hour of 10 mm at noon on each of 30 days.</summary>
    private static readonly WetHour[] Showers = [.. Enumerable.Range(0, 30).Select(day => new WetHour(Noon(day), Tips: 40, Drops: 40_000))];

    [Fact]
    public void Recent_rain_is_the_last_hundred_millimetres_with_three_hours_around_each_shower()
    {
        var window = RainWindow.Recent(Station, Showers, Period.Always);

        Assert.Equal(Enumerable.Range(20, 10).Select(day => new Period(Noon(day).AddHours(-3), Noon(day).AddHours(4))), window.Stretches);
    }

    [Fact]
    public void A_span_with_too_much_rain_is_sampled_by_whole_storms_from_its_first_to_its_last()
    {
        var (all, sample) = (RainWindow.Sampled(Station, Showers, Period.Always, 1_200_000), RainWindow.Sampled(Station, Showers, Period.Always, 170_000));

        Assert.Equal(RainWindow.Whole(Station, Showers, Period.Always).Stretches, all.Stretches);
        Assert.Null(all.Caveat);
        Assert.Equal([Noon(0), Noon(10), Noon(19), Noon(29)], sample.Stretches.Select(stretch => stretch.From.AddHours(3)));
        Assert.Contains("4 of its 30 storms", sample.Caveat, StringComparison.Ordinal);
        Assert.Equal(sample.Stretches, RainWindow.Sampled(Station, Showers, sample.Span!.Value, 170_000).Stretches);
        Assert.Empty(RainWindow.Sampled(Station, [], Period.Always, 1).Stretches);
    }

    [Fact]
    public void Without_a_gauge_it_is_the_last_million_drops()
    {
        var window = RainWindow.Recent(Station, [.. Showers.Select(hour => hour with { Tips = 0 })], Period.Always);

        Assert.Equal(25, window.Stretches.Count);
    }

    [Fact]
    public void Rain_of_more_than_a_year_ago_is_not_recent()
    {
        var window = RainWindow.Recent(Station, [Showers[0], Showers[0] with { Start = Noon(400) }], Period.Always);

        Assert.Equal(Noon(400).AddHours(-3), window.Span?.From);
    }

    [Fact]
    public void An_excluded_period_is_made_up_for_with_older_rain()
    {
        var window = RainWindow.Recent(Station with { Exclusions = [new Period(Noon(25), Noon(40))] }, Showers, Period.Always);

        Assert.Equal(new Period(Noon(15).AddHours(-3), Noon(24).AddHours(4)), window.Span);
    }

    [Fact]
    public void No_window_crosses_a_sensor_swap()
    {
        var swap = Noon(27).AddMinutes(20);
        var swapped = Station with { SensorSwaps = [swap] };

        Assert.Equal(swap, RainWindow.Recent(swapped, Showers, Period.Always).Span?.From);
        Assert.Equal(swap, RainWindow.Whole(swapped, Showers, Period.Always).Span?.From);
        Assert.Equal(swap, RainWindow.Whole(swapped, Showers, Period.Always with { To = swap }).Span?.To);
    }

    [Fact]
    public void Stray_impacts_and_the_dry_days_between_showers_are_left_out()
    {
        var observations = new Observations
        {
            Tips = new Tip[] { new(Noon(0)), new(Noon(2)) },
            Peaks = new Peak[] { new(Noon(0), 0.1f), new(Noon(1), 0.2f), new(Noon(2), 0.3f) },
        };

        var selected = RainWindow.Recent(Station, WetHour.AllOf(observations), Period.Always).Select(observations);

        Assert.Equal([0.1f, 0.3f], selected.Peaks.ToArray().Select(peak => peak.Amplitude));
    }

    private static DateTime Noon(int day) => Start.AddDays(day).AddHours(12);
}
