using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class RainEventTests
{
    private static readonly Observations Showers = new()
    {
        Peaks = (Peak[])[.. Shower(5, 15, 2), .. Shower(45, 55, 1), .. Shower(115, 125, 2), .. Shower(200, 201, 1), .. Shower(300, 600, 0.4)],
        Extinction = ClearAir(0, 600),
    };

    [Fact]
    public void An_hour_without_rain_ends_an_event_and_traces_make_none() =>
        Assert.Equal([Minutes(5, 55), Minutes(115, 125)], RainEvent.Find(ByMinute(Showers, 600)).Select(rain => rain.Period));

    [Fact]
    public void The_rule_can_be_changed() => Assert.Equal(
        [Minutes(5, 15), Minutes(45, 55), Minutes(115, 125)],
        RainEvent.Find(ByMinute(Showers, 600), new EventRule { Gap = 20 * Minute, LeastDepthM = 0.05e-3 }).Select(rain => rain.Period));

    [Fact]
    public void An_event_sums_its_steps_and_takes_its_means_over_the_rain_alone()
    {
        var rain = RainEvent.Find(ByMinute(Showers, 600))[0];

        Assert.Equal((1200L, 20 * Minute, 1.0), (rain.Summary.Drops, rain.Summary.Observed, rain.Coverage));
        AssertNear(0.5655e-3, rain.Summary.AccumulationM, 0.01);
        AssertNear(3.016 * MmPerHour, rain.PeakRateMPerS, 0.01);
        AssertNear(1.696 * MmPerHour, rain.Summary.Distribution!.RainRateMPerS.Value, 0.01);
        Assert.NotNull(rain.Summary.GammaFit);
    }

    [Fact]
    public void An_event_owns_up_to_lost_time_and_to_its_weakest_calibration()
    {
        CalibrationEpoch[] timeline =
        [
            Epoch(Uncertain(_ => 0.01), Minutes(0, 50), new Flag(FlagKind.SensorNoise, Minutes(20, 30), "")),
            Epoch(Uncertain(_ => 0.1), Minutes(50, 600)),
        ];

        var rain = RainEvent.Find(ByMinute(Showers, 600, timeline))[0];

        Assert.Equal((0.8, StepMarks.SensorNoise, Verdict.Weak), (rain.Coverage, rain.Summary.Marks, rain.Summary.Verdict));
    }
}
