using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Physical;

/// <summary>A short form of `tests/bench accuracy`.</summary>
public class AccuracyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Field_stations_are_right_to_two_percent_and_know_it(bool inRecordedRain)
    {
        var rain = inRecordedRain ? RealRain.OrSkip() : null;

        var score = TrialScore.Of(24, seed => Scenario.Field(seed, rain));

        Assert.InRange(score.MedianError, 0, 0.02);
        Assert.InRange(score.ErrorQuantile(0.9), 0, 0.045);
        Assert.InRange(score.Coverage, 0.9, 1);
        Assert.InRange(score.MedianHalfWidth, 0.02, 0.05);
        Assert.InRange(score.ShareOf(trial => trial.Result.Flags.Count > 0), 0, 0.15);
    }

    [Fact]
    public void A_gauge_alone_does_as_well()
    {
        var score = TrialScore.Of(12, seed => Scenario.Field(seed).WithoutLaser());

        Assert.InRange(score.MedianError, 0, 0.02);
        Assert.InRange(score.Coverage, 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_momentum_sensor_is_right_to_five_percent(bool inRecordedRain)
    {
        var rain = inRecordedRain ? RealRain.OrSkip() : null;

        var score = TrialScore.Of(16, seed => Scenario.Field(seed, rain).With(model => model.WithMomentumSensor()));

        Assert.InRange(score.MedianError, 0, 0.05);
        Assert.InRange(score.Coverage, 0.8, 1);
    }

    [Fact]
    public void Rain_that_was_not_fitted_has_the_gauges_depth_in_its_band()
    {
        var model = StationModel.Field(3);
        var seen = model.Observe(0.04);

        // The products come by the hour, so the two parts must meet on one.
        var (span, middle) = (seen.Span!.Value, model.TimeOfDepth(0.02).Floor(TimeSpan.FromHours(1)));
        var ratio = HeldOutRain.RatioToGauge(model.Station, seen, span with { To = middle }, span with { From = middle });

        Assert.InRange(1, ratio.Low, ratio.High);
        Assert.InRange(ratio.High - ratio.Low, 0, 0.3);
    }

    [Fact]
    public void Plenty_of_rain_shows_the_bend_that_no_power_law_can_follow()
    {
        var trial = (Scenario.Field(1).With(model => model.WithMomentumSensor()) with { DepthM = 0.12 }).Run();

        Assert.InRange(trial.SizeError, 0, 0.03);
        Assert.True(trial.Truth.SizeError(CalibrationCurve.Exact(trial.Result.Law!.Value)) > trial.SizeError);
    }

    [Fact]
    public void A_neighbours_references_widen_the_band_and_raise_no_flag()
    {
        var (own, borrowed) = (Scenario.Field(2).Borrowing(0) with { DepthM = 0.015 }, Scenario.Field(2).Borrowing(400) with { DepthM = 0.015 });

        var (near, far) = (own.Run(), borrowed.Run());

        Assert.True(far.Result.Curve!.WidestHalfWidth > 2 * near.Result.Curve!.WidestHalfWidth);
        Assert.InRange(far.LargestSigmas, 0, 3);
        Assert.Empty(far.Result.Flags);
        Assert.Contains(far.Result.Reasons, reason => reason.Contains("400 m away", StringComparison.Ordinal));
    }
}
