using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Core.Tests.Calibration;

public sealed class CalibrationTimelineTests
{
    [Fact]
    public async Task Drops_on_each_side_of_a_gain_step_get_the_law_of_their_time()
    {
        var steady = StationModel.Field(seed: 5);
        var model = steady with { Faults = [new GainChange(steady.TimeOfDepth(25e-3), Factor: 1.6)] };

        var timeline = await Calibrator.TimelineAsync(model.Station, model.Observe(50e-3), Period.Always, new CalibrationSettings());

        Assert.Equal(2, timeline.Count);
        Assert.All([model.TimeOfDepth(10e-3), model.TimeOfDepth(40e-3)], time => Assert.InRange(ErrorAt(timeline, model, time), 0, 0.04));
    }

    [Fact]
    public async Task A_drifting_sensor_is_followed_from_epoch_to_epoch()
    {
        const double rainM = 0.4;
        var steady = StationModel.Field(seed: 6);
        var days = (steady.TimeOfDepth(rainM) - steady.Start).TotalDays;
        var model = steady with { Sensor = steady.Sensor with { GainDriftPerDay = Math.Log(1.5) / days, ThresholdDiameterM = 0.45e-3 } };

        var timeline = await Calibrator.TimelineAsync(model.Station, model.Observe(rainM), Period.Always, new CalibrationSettings());

        // The drift comes to some 14% in diameter, so one calibration for all would be 7% off at each end.
        Assert.Equal(timeline.Skip(1).Select(epoch => epoch.Period.From), timeline.SkipLast(1).Select(epoch => epoch.Period.To));
        Assert.All([0.05, 0.5, 0.95], share => Assert.InRange(ErrorAt(timeline, model, model.TimeOfDepth(share * rainM)), 0, 0.04));
    }

    [Fact]
    public void An_epoch_laid_over_a_timeline_cuts_what_is_under_it()
    {
        var noon = new DateTime(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);
        var under = new CalibrationEpoch(Period.Always, new CalibrationResult(CalibrationMethod.Physical));
        var locked = new CalibrationEpoch(new Period(noon, noon.AddDays(1)), new CalibrationResult(CalibrationMethod.Lane2014));

        Assert.Equal(
            [under with { Period = Period.Always with { To = noon } }, locked, under with { Period = Period.Always with { From = noon.AddDays(1) } }],
            new[] { under }.With(locked));
    }

    private static double ErrorAt(IReadOnlyList<CalibrationEpoch> timeline, StationModel model, DateTime time)
    {
        const double diameterM = 1.5e-3;
        var curve = timeline.Single(epoch => epoch.Period.Contains(time)).Result.Curve!;
        return Math.Abs(curve.At(model.TrueAmplitudeOf(diameterM, time)).DiameterM / diameterM - 1);
    }
}
