using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Physical;

public class FaultTests
{
    private static readonly Scenario Field = Scenario.Field(7);

    private static readonly Dictionary<string, Func<Scenario, Scenario>> Faults = new()
    {
        ["blocked gauge"] = field => field.Blocked(0.3, 0.5),
        ["blocked gauge, no laser"] = field => field.WithoutLaser().Blocked(0.3, 0.5),
        ["outage"] = field => field.Silent(0.3, 0.5),
        ["outage of a sensor with classes"] = field => field.With(model => model.WithClassSensor()).Silent(0.3, 0.5),
        ["fog over half the rain"] = field => field.Foggy(0.2, 0.7),
        ["fog from the start"] = field => field.Foggy(0.0001, 0.3),
        ["false peaks"] = field => field.Noisy(0.3, 0.5),
        ["false peaks to the end"] = field => field.Noisy(0.7, 1),
        ["fog and a blocked gauge"] = field => field.Foggy(0.1, 0.3).Blocked(0.6, 0.8),
        ["an outage and a wrong clock"] = field => field.Silent(0.5, 0.7).GaugeAhead(TimeSpan.FromMinutes(-7)),
        ["gain up"] = field => field.GainStepping(0.3, 1.4),
        ["gain down"] = field => field.GainStepping(0.3, 0.7),
    };

    public static TheoryData<string> FaultNames => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(FaultNames))]
    public void A_fault_is_flagged_over_its_span_and_nothing_else_is(string fault)
    {
        var trial = Faults[fault](Field).Run();

        Assert.Equal(trial.Faults.Select(expected => expected.Kind).Order(), trial.Result.Flags.Select(flag => flag.Kind).Distinct().Order());
        Assert.True(trial.FindsEveryFault);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Fact]
    public void Without_a_gauge_the_laser_shows_an_outage()
    {
        var trial = Field.WithoutGauge().Silent(0.3, 0.5).Run();

        Assert.All(trial.Result.Flags, flag => Assert.Equal(FlagKind.SensorOutage, flag.Kind));
        Assert.True(trial.FindsEveryFault);
    }

    [Theory]
    [InlineData(45)]
    [InlineData(-600)]
    [InlineData(5 * 3600)]
    [InlineData(-12 * 3600)]
    public void The_gauges_clock_is_set_by_the_sensors(int aheadS)
    {
        var trial = Field.GaugeAhead(TimeSpan.FromSeconds(aheadS)).Run();

        Assert.Equal(FlagKind.ClockOffset, Assert.Single(trial.Result.Flags).Kind);
        Assert.Equal(aheadS, trial.Result.GaugeClockAhead.TotalSeconds, tolerance: 10);
        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void A_lasers_clock_is_set_too()
    {
        var trial = Field.Altering(seen => seen with { Extinction = Delayed(seen.Extinction, TimeSpan.FromHours(2)) }).Run();

        Assert.Contains("extinction meter's clock is 2 h ahead", Assert.Single(trial.Result.Flags).Detail, StringComparison.Ordinal);
        Assert.Equal(TimeSpan.Zero, trial.Result.GaugeClockAhead);
    }

    [Fact]
    public void A_clock_that_is_put_forward_is_corrected_from_then_on()
    {
        var reset = Field.During(0.5, 1).From;
        Tip Restamp(Tip tip) => tip.Time < reset ? tip : tip with { Time = tip.Time.AddHours(1) };

        var trial = Field.Altering(seen => seen with { Tips = Array.ConvertAll(seen.Tips.ToArray(), Restamp) }).Run();

        var flag = Assert.Single(trial.Result.Flags);
        Assert.Equal(FlagKind.ClockOffset, flag.Kind);
        Assert.True(Field.During(0.45, 0.55).Contains(flag.Period.From));
        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void After_a_gain_step_the_result_rests_on_what_follows_it()
    {
        var result = Field.GainStepping(0.4, 1.5).Run().Result;

        Assert.True(Field.During(0.37, 0.43).Contains(result.Span!.Value.From));
        Assert.Equal(0.6 * Field.DepthM, result.RainDepthM, tolerance: 0.002);
    }

    [Fact]
    public void A_step_that_a_half_blocked_gauge_would_also_explain_leaves_the_verdict_weak()
    {
        var result = Field.WithoutLaser().GainStepping(0.4, 1.6).Run().Result;

        Assert.Equal(Verdict.Weak, result.Verdict);
        Assert.Contains(result.Reasons, reason => reason.Contains("would look the same", StringComparison.Ordinal));
    }

    [Fact]
    public void A_drifting_gain_gives_the_curve_of_the_end()
    {
        var trial = Field.Drifting(1.4).Run();

        Assert.Equal(FlagKind.GainDrift, Assert.Single(trial.Result.Flags).Kind);
        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void A_bouncing_switch_makes_no_rain()
    {
        var trial = Field.WithGauge(gauge => gauge with { BounceChance = 0.3 }).Run();

        Assert.Equal(FlagKind.SwitchBounce, Assert.Single(trial.Result.Flags).Kind);
        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void An_excluded_fault_is_neither_used_nor_flagged()
    {
        var trial = Field.Noisy(0.3, 0.6).Stating(station => station with { Exclusions = [Field.During(0.29, 0.61)] }).Run();

        Assert.Empty(trial.Result.Flags);
        Assert.Equal(0.68 * Field.DepthM, trial.Result.RainDepthM, tolerance: 0.002);
    }

    [Theory]
    [InlineData(SeriesKind.Peaks)]
    [InlineData(SeriesKind.Tips)]
    [InlineData(SeriesKind.Extinction)]
    public void A_series_that_began_late_and_has_not_all_arrived_is_no_fault(SeriesKind kind)
    {
        var arrived = Field.During(0.1, 0.75);

        var trial = Field.Altering(seen => kind switch
        {
            SeriesKind.Peaks => seen with { Peaks = seen.Peaks.Within(arrived) },
            SeriesKind.Tips => seen with { Tips = seen.Tips.Within(arrived) },
            _ => seen with { Extinction = seen.Extinction.Within(arrived) },
        }).Run();

        Assert.Empty(trial.Result.Flags);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Fact]
    public void Hours_of_missing_extinction_are_no_fault()
    {
        var gap = Field.During(0.2, 0.7);

        var trial = Field.Altering(seen =>
            seen with { Extinction = Array.FindAll(seen.Extinction.ToArray(), sample => !gap.Contains(sample.Time)) }).Run();

        Assert.Empty(trial.Result.Flags);
        Assert.Equal(Verdict.Calibrated, trial.Result.Verdict);
    }

    private static Sample[] Delayed(ReadOnlyMemory<Sample> samples, TimeSpan by) =>
        Array.ConvertAll(samples.ToArray(), sample => sample with { Time = sample.Time + by });
}
