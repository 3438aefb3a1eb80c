using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class DryOrMissingTests
{
    private static readonly Observations ShortPause = new() { Peaks = (Peak[])[.. Shower(0, 10, 1), .. Shower(40, 50, 1)] };
    private static readonly Observations LongPause = new() { Peaks = (Peak[])[.. Shower(0, 10, 1), .. Shower(200, 210, 1)] };

    [Fact]
    public void A_short_silence_between_drops_is_dry_and_its_rate_is_zero()
    {
        var step = ByMinute(ShortPause, 50)[20];

        Assert.Equal((StepState.Dry, 0.0, null), (step.State, step.AccumulationM, step.Distribution!.MassWeightedDiameterM));
    }

    [Fact]
    public void A_long_silence_with_no_witness_is_missing_and_has_no_rate()
    {
        var steps = ByMinute(LongPause, 220);

        Assert.All(steps.Take(10..200).Concat(steps.Skip(210)), step => Assert.Equal((StepState.Missing, null), (step.State, step.AccumulationM)));
    }

    [Fact]
    public void The_stations_own_laser_is_a_witness_and_a_neighbours_is_not()
    {
        var observations = LongPause with { Extinction = ClearAir(0, 100) };
        var borrowing = Site with { Extinction = new() { DistanceM = 300 } };

        Assert.Equal(StepState.Dry, ByMinute(observations, 210)[99].State);
        Assert.Equal(StepState.Missing, ByMinute(observations, 210)[100].State);
        Assert.Equal(StepState.Missing, ProductCalculator.Compute(borrowing, observations, Known(), Minutes(99, 100), Minute)[0].State);
    }

    [Fact]
    public void The_user_can_vouch_for_a_silence() => Assert.Equal(
        StepState.Dry, ProductCalculator.Compute(Site, LongPause, Known(), Minutes(99, 100), Minute, new() { SilenceIsDry = true })[0].State);

    [Fact]
    public void One_tip_in_a_silence_leaves_it_dry_and_two_make_it_an_outage()
    {
        var once = ByMinute(ShortPause with { Tips = new Tip[] { new(At(5)), new(At(15)) } }, 50);
        var twice = ByMinute(ShortPause with { Tips = new Tip[] { new(At(15)), new(At(18)) } }, 50);

        Assert.Equal(StepState.Dry, once[30].State);
        Assert.All(twice.Take(10..40), step => Assert.Equal((StepState.Missing, StepMarks.SensorOutage), (step.State, step.Marks)));
    }

    [Fact]
    public void A_gauge_whose_clock_is_known_to_be_ahead_makes_no_false_outage()
    {
        var epoch = Known()[0];
        var observations = ShortPause with { Tips = new Tip[] { new(At(15)), new(At(18)) } };

        var steps = ByMinute(observations, 50, [epoch with { Result = epoch.Result with { GaugeClockAhead = 10 * Minute } }]);

        Assert.Equal(StepState.Dry, steps[16].State);
    }

    [Theory]
    [InlineData(FlagKind.SensorOutage, StepState.Missing, StepMarks.SensorOutage)]
    [InlineData(FlagKind.SensorNoise, StepState.Missing, StepMarks.SensorNoise)]
    [InlineData(FlagKind.GaugeBlocked, StepState.Rain, StepMarks.None)]
    public void Only_the_sensors_own_faults_cost_it_time(FlagKind kind, StepState state, StepMarks marks)
    {
        var step = ByMinute(ShortPause, 10, [Epoch(CalibrationCurve.Exact(Law), null, new Flag(kind, Minutes(2, 4), ""))])[3];

        Assert.Equal((state, marks), (step.State, step.Marks));
    }

    [Fact]
    public void An_excluded_part_of_a_step_lowers_its_depth_and_coverage_but_not_its_rate()
    {
        var whole = ByMinute(ShortPause, 1)[0];

        var part = ProductCalculator.Compute(Site with { Exclusions = [Minutes(0.25, 0.5)] }, ShortPause, Known(), Minutes(0, 1), Minute)[0];

        Assert.Equal((0.75, 45L, StepMarks.Excluded), (part.Coverage, part.Drops, part.Marks));
        AssertNear(0.75 * whole.AccumulationM!.Value, part.AccumulationM, 1e-9);
        AssertNear(whole.Distribution!.RainRateMPerS.Value, part.Distribution!.RainRateMPerS.Value, 1e-9);
    }

    [Fact]
    public void An_empty_spectrum_is_dry_and_an_absent_one_is_missing()
    {
        var observations = Spectra((1, 9), (2, 0), (4, 9), (5, 9)) with { Extinction = ClearAir(0, 5) };

        Assert.Equal([StepState.Rain, StepState.Dry, StepState.Missing, StepState.Rain], ByMinute(observations, 4).Select(step => step.State));
    }

    [Fact]
    public void One_spectrum_alone_does_not_show_its_interval_and_gives_no_rate() =>
        Assert.Equal(StepState.Missing, ByMinute(Spectra((1, 9)), 1)[0].State);

    [Fact]
    public void A_logger_that_changes_its_interval_keeps_its_rate()
    {
        var records = Enumerable.Range(1, 20).Select(i => (i * 0.5, 5)).Concat(Enumerable.Range(11, 10).Select(i => (i * 1.0, 10)));

        var steps = ByMinute(Spectra([.. records]), 20);

        Assert.All(steps, step => AssertNear(steps[0].Distribution!.RainRateMPerS.Value, step.Distribution!.RainRateMPerS.Value, 1e-9));
    }

    [Fact]
    public void A_spectrum_longer_than_the_step_is_spread_over_it_and_marked()
    {
        var steps = ProductCalculator.Compute(Site, Spectra((1, 60), (2, 0)), Known(), Minutes(0, 1), TimeSpan.FromSeconds(10));

        Assert.Equal(Enumerable.Repeat((10L, StepMarks.Spread), 6), steps.Select(step => (step.Drops, step.Marks)));
    }

    private static Observations Spectra(params (double Minute, int Count)[] records) =>
        new() { Spectra = records.Select(record => new Spectrum(At(record.Minute), [new SizeClass(1e-3, 1.2e-3)], [record.Count])).ToArray() };
}
