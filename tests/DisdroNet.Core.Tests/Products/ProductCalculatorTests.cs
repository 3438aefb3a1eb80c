using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class ProductCalculatorTests(ITestOutputHelper output)
{
    private static readonly Observations Steady = new() { Peaks = Shower(0, 4, 1) };

    [Fact]
    public void A_telegram_that_was_logged_twice_counts_once()
    {
        Spectrum[] once = [.. Enumerable.Range(1, 3).Select(minute => new Spectrum(At(minute), [new SizeClass(1e-3, 1.2e-3)], [40]))];
        Spectrum[] twice = [once[0], once[1], once[1], once[2]];

        Assert.Equal(DropsOf(once), DropsOf(twice));

        static IEnumerable<long> DropsOf(Spectrum[] spectra) => ByMinute(new Observations { Spectra = spectra }, 3).Select(step => step.Drops);
    }

    [Fact]
    public void Each_drop_is_sized_by_the_calibration_of_its_own_time()
    {
        var doubled = CalibrationCurve.Exact(Law with { A = 8 * Law.A });

        var steps = ByMinute(Steady, 3, [Epoch(CalibrationCurve.Exact(Law), Minutes(0, 1.5)), Epoch(doubled, Minutes(1.5, 3))]);

        AssertNear(1e-3, steps[0].Distribution!.MassWeightedDiameterM?.Value, 0.003);
        AssertNear(2e-3, steps[2].Distribution!.MassWeightedDiameterM?.Value, 0.003);
        AssertNear(4.5 * steps[0].AccumulationM!.Value, steps[1].AccumulationM, 1e-9);
    }

    [Fact]
    public void A_drop_with_no_epoch_or_no_curve_gets_no_size()
    {
        var steps = ByMinute(Steady, 4, [Epoch(null, Minutes(1, 2)), Epoch(CalibrationCurve.Exact(Law), Minutes(2, 3.5))]);

        Assert.Equal([StepState.Uncalibrated, StepState.Uncalibrated, StepState.Rain, StepState.Uncalibrated], steps.Select(step => step.State));
        Assert.All(steps.Where(step => step.State == StepState.Uncalibrated), step =>
            Assert.Equal((60L, Verdict.Insufficient, null, null), (step.Drops, step.Verdict, step.Distribution, step.AccumulationM)));
    }

    [Fact]
    public void A_step_carries_the_worst_verdict_of_its_drops()
    {
        var steps = ByMinute(Steady, 3, [Epoch(Uncertain(_ => 0.01), Minutes(0, 1.9)), Epoch(Uncertain(_ => 0.1), Minutes(1.9, 3))]);

        Assert.Equal([Verdict.Calibrated, Verdict.Weak, Verdict.Weak], steps.Select(step => step.Verdict));
    }

    [Fact]
    public void A_clipped_peak_is_marked_and_one_too_large_for_rain_is_left_out()
    {
        var observations = new Observations { Peaks = new[] { DropAt(0.2, 1), new Peak(At(0.5), 1) } };

        var clipped = ByMinute(observations, 1, Known(Law with { A = Law.A / 8 }))[0];
        var hail = ByMinute(observations, 1, Known(Law with { A = Law.A * 8 }))[0];

        Assert.Equal(StepMarks.Saturated, clipped.Marks);
        AssertNear(5e-3, clipped.Distribution!.MassWeightedDiameterM?.Value, 0.01);
        Assert.Equal(StepMarks.Saturated | StepMarks.OutOfRange, hail.Marks);
        AssertNear(2e-3, hail.Distribution!.MassWeightedDiameterM?.Value, 0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_drops_lost_to_dead_time_are_made_up(bool inClasses)
    {
        var model = StationModel.Field(3) with
        {
            Rainfall = new SyntheticRainfall(3) { MedianRateMPerS = 60 * MmPerHour, RateSpread = 0.5, WetShare = 1 },
        };
        model = inClasses ? model.WithClassSensor() : model;
        var instant = model with { Station = model.Station with { Sensor = model.Station.Sensor with { DeadTime = TimeSpan.Zero } } };
        var (seen, fallen) = (new StationSimulator(model).Advance(At(60)), new StationSimulator(instant).Advance(At(60)));
        double Total(StationModel stated, Observations observations) => ProductCalculator
            .Compute(stated.Station, observations, Known(model.TrueLawAt(Start)), Minutes(0, 60), 60 * Minute)[0].Distribution!.TotalConcentrationPerM3;

        var (corrected, uncorrected) = (Total(model, seen) / Total(instant, fallen), Total(instant, seen) / Total(instant, fallen));

        output.WriteLine($"Nt over the true one: {uncorrected:F3} as counted, {corrected:F3} corrected");
        Assert.InRange(uncorrected, 0, 0.9);
        Assert.InRange(corrected, 0.985, 1.015);
    }

    [Fact]
    public void More_drops_than_the_dead_time_allows_are_marked_and_stay_finite()
    {
        var slow = Site with { Sensor = Site.Sensor with { DeadTime = TimeSpan.FromSeconds(2) } };

        var step = ProductCalculator.Compute(slow, Steady, Known(), Minutes(0, 1), Minute)[0];

        Assert.Equal(StepMarks.Overrun, step.Marks);
        AssertNear(10 * ByMinute(Steady, 1)[0].AccumulationM!.Value, step.AccumulationM, 1e-9);
    }

    [Theory]
    [InlineData(false, 10)]
    [InlineData(false, 45)]
    [InlineData(false, 86_400)]
    [InlineData(true, 10)]
    [InlineData(true, 45)]
    [InlineData(true, 86_400)]
    public void The_depth_is_the_rain_that_fell_at_any_step(bool inClasses, int seconds)
    {
        var model = inClasses ? StationModel.Ideal(5).WithClassSensor() : StationModel.Ideal(5);
        var observations = model.Observe(0.01);
        double Depth(TimeSpan step) => ProductCalculator
            .Compute(model.Station, observations, Known(model.TrueLawAt(Start)), observations.Span!.Value, step).Sum(each => each.AccumulationM ?? 0);

        AssertNear(0.01, Depth(Minute), 0.06);
        AssertNear(Depth(Minute), Depth(TimeSpan.FromSeconds(seconds)), 1e-9);
    }

    [Theory]
    [InlineData(false, 60)]
    [InlineData(false, 7 * 3600)]
    [InlineData(true, 420)]
    public void Pieces_put_end_to_end_are_the_whole(bool inClasses, int seconds)
    {
        var model = StationModel.Field(8) with
        {
            Rainfall = new SyntheticRainfall(8) { ShowerEvery = TimeSpan.FromHours(9), WetShare = 0.15 },
            Laser = null,
            Faults = [new SensorOutage(Minutes(600, 1800))],
        };
        model = inClasses ? model.WithClassSensor() : model;
        var (observations, step) = (new StationSimulator(model).Advance(At(3300)), TimeSpan.FromSeconds(seconds));
        var (timeline, settings) = (Known(model.TrueLawAt(Start)), ProductSettings.For(observations));
        static object Facts(ProductStep step) => (step with { Distribution = null }, step.AccumulationM, step.Distribution?.ReflectivityDbz);

        var whole = ProductCalculator.Compute(model.Station, observations, timeline, Minutes(17.3, 3300), step);
        var pieces = ProductCalculator.Pieces(Minutes(17.3, 3300), step)
            .SelectMany(piece => ProductCalculator.Compute(model.Station, observations.Within(piece.Needs), timeline, piece.Period, step, settings));

        Assert.Contains(whole, each => each.Marks.HasFlag(StepMarks.SensorOutage));
        Assert.Equal(whole.Select(Facts), pieces.Select(Facts));
    }

    [Theory]
    [InlineData(9)]
    [InlineData(10.5)]
    [InlineData(86_401)]
    public void A_step_out_of_range_is_refused(double seconds) => Assert.Contains(
        "10 s to a day",
        Assert.Throws<BadInputException>(() => ProductCalculator.Compute(Site, Steady, Known(), Minutes(0, 1), TimeSpan.FromSeconds(seconds))).Message);

    [Fact]
    public void An_endless_period_is_refused_and_an_empty_one_has_no_steps()
    {
        Assert.Throws<BadInputException>(() => ProductCalculator.Compute(Site, Steady, Known(), Period.Always, TimeSpan.FromDays(1)));
        Assert.Empty(ProductCalculator.Compute(Site, Steady, Known(), Minutes(0.5, 0.5), Minute));
    }
}
