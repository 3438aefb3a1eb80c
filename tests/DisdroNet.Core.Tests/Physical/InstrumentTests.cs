using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Physical;

public class InstrumentTests
{
    private static readonly Dictionary<string, Func<Scenario, Scenario>> Setups = new()
    {
        ["gauge alone"] = field => field.WithoutLaser(),
        ["gauge and radar"] = field => field.WithoutLaser().WithRadar(),
        ["gauge, laser and radar"] = field => field.WithRadar(),
        ["size classes"] = field => field.With(model => model.WithClassSensor()),
        ["an optical sensor's beam"] = field => field.With(model =>
            model with { Station = model.Station with { Sensor = model.Station.Sensor with { BeamWidthM = 0.02 } } }),
        ["a long dead time"] = field => field.With(model =>
            model with { Station = model.Station with { Sensor = model.Station.Sensor with { DeadTime = TimeSpan.FromMilliseconds(25) } } }),
        ["an unstated dead time"] = field => field.Stating(station => station with { Sensor = station.Sensor with { DeadTime = TimeSpan.Zero } }),
        ["a slow bucket"] = field => field.With(model =>
            model with { Station = model.Station with { Gauge = model.Station.Gauge! with { TipTime = TimeSpan.FromSeconds(2) } } }),
        ["3,000 m up"] = field => field.With(model => model with { Station = model.Station with { AltitudeM = 3000 } }),
        ["Atlas's fall speeds"] = field => field.Stating(station => station with { FallSpeed = FallSpeedLaw.Atlas1973 }),
        ["extinction every 10 minutes"] = field => field.WithLaser(laser => laser with { Step = TimeSpan.FromMinutes(10) }),
        ["extinction every second"] = field => field.Altering(seen => seen with { Extinction = EverySecond(seen.Extinction.ToArray()) }),
        ["tips to the minute"] = field => field.WithGauge(gauge => gauge with { TimeResolution = TimeSpan.FromMinutes(1) }),
        ["five-minute totals"] = field => field.Altering(seen => seen with { Tips = Totals(seen.Tips.ToArray(), TimeSpan.FromMinutes(5)) }),
        ["showers days apart"] = field => (field with { DepthM = 0.015 }).Altering(seen => Spread(seen, field.Model.Start)),
    };

    public static TheoryData<string> SetupNames => [.. Setups.Keys];

    [Theory]
    [MemberData(nameof(SetupNames))]
    public void An_ordinary_setup_gives_the_right_sizes_without_a_flag(string setup)
    {
        var trial = Setups[setup](Scenario.Field(3)).Run();

        Assert.InRange(trial.SizeError, 0, 0.05);
        Assert.InRange(trial.LargestSigmas, 0, 3);
        Assert.Empty(trial.Result.Flags);
    }

    [Fact]
    public void Haze_is_measured_in_dry_weather_and_taken_off()
    {
        var trial = Scenario.Field(4).WithLaser(laser => laser with { BackgroundPerM = 2e-4 }).Run();

        Assert.Equal(2e-4, trial.Result.BackgroundExtinctionPerM, tolerance: 3e-5);
        Assert.InRange(trial.SizeError, 0, 0.05);
        Assert.Empty(trial.Result.Flags);
    }

    [Fact]
    public void An_unknown_efficiency_is_estimated()
    {
        var efficiency = Scenario.Field(5).WithLaser(laser => laser with { Efficiency = 1.3 }).WithUnknownEfficiency().Run().Result.Efficiency!.Value;

        Assert.InRange(1.3, efficiency.Low, efficiency.High);
        Assert.InRange(efficiency.High / efficiency.Low, 1, 1.35);
    }

    [Fact]
    public void A_wrongly_stated_efficiency_is_flagged_and_estimated_and_bends_no_size()
    {
        var trial = Scenario.Field(5).WithLaser(laser => laser with { Efficiency = 1.1 }).Run();

        Assert.Equal(FlagKind.ReferencesDisagree, Assert.Single(trial.Result.Flags).Kind);
        Assert.InRange(1.1, trial.Result.Efficiency!.Value.Low, trial.Result.Efficiency.Value.High);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Fact]
    public void A_less_certain_gauge_gives_a_wider_band()
    {
        var field = Scenario.Field(6).WithoutLaser();
        var loose = field.Stating(station => station with { Gauge = station.Gauge! with { ScaleUncertainty = 0.2 } });

        Assert.Equal(Verdict.Calibrated, field.Run().Result.Verdict);
        Assert.Equal(Verdict.Weak, loose.Run().Result.Verdict);
    }

    private static Sample[] EverySecond(Sample[] samples) =>
        [.. samples.SelectMany(sample => Enumerable.Range(0, 10).Select(second => sample with { Time = sample.Time.AddSeconds(second - 4.5) }))];

    private static Tip[] Totals(Tip[] tips, TimeSpan interval) =>
        [.. tips.CountBy(tip => tip.Time.Ceiling(interval)).Select(total => new Tip(total.Key) { DepthM = total.Value * 0.254e-3, Interval = interval })];

    // Synthetic showers keep clear of the even hours, so weeks can be put in there.
    private static Observations Spread(Observations seen, DateTime start)
    {
        DateTime Later(DateTime time) => time.AddDays(20 * Math.Floor((time - start) / new SyntheticRainfall(0).ShowerEvery));
        return new Observations
        {
            Peaks = Array.ConvertAll(seen.Peaks.ToArray(), peak => peak with { Time = Later(peak.Time) }),
            Tips = Array.ConvertAll(seen.Tips.ToArray(), tip => tip with { Time = Later(tip.Time) }),
            Extinction = Array.ConvertAll(seen.Extinction.ToArray(), sample => sample with { Time = Later(sample.Time) }),
        };
    }
}
