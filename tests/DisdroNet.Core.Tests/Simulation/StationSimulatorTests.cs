using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Tests.Simulation;

public class StationSimulatorTests
{
    private const double DepthM = 0.01;

    private static readonly StationModel Ideal = StationModel.Ideal(1);
    private static readonly Observations Clean = Ideal.Observe(DepthM);
    private static readonly PowerLaw Law = Ideal.TrueLawAt(Ideal.Start)!.Value;
    private static readonly Period Middle = Ideal.PeriodOfDepths(0.4 * DepthM, 0.6 * DepthM);

    /// <summary>Steady rain of 60 mm/h in drops of about 1 mm.</summary>
    private static readonly StationModel Downpour = Ideal with
    {
        Rainfall = new MinuteSpectra([new SizeClass(0.99e-3, 1.01e-3)], 50e-4, [.. Enumerable.Repeat<int[]>([9549], 60)]).InOrder(Ideal.Start),
        FallSpeed = TrueFallSpeed.GunnKinzer1949,
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_records_are_the_same_however_the_time_is_cut(bool reportsClasses)
    {
        var model = StationModel.Field(2) with
        {
            Rainfall = new SyntheticRainfall(2) { WetShare = 1, MedianRateMPerS = 1e-5 },
            Radar = new RadarBehaviour(),
            Gauge = new GaugeBehaviour { TimeResolution = TimeSpan.FromMinutes(1), BounceChance = 0.3, ClockAhead = TimeSpan.FromSeconds(-100) },
            Faults = [new FalsePeaks(Period.Always, 2)],
        };
        model = reportsClasses ? model.WithClassSensor() : model;
        var stepwise = new StationSimulator(model);

        var parts = Enumerable.Range(1, 500).Select(i => stepwise.Advance(model.Start.AddSeconds(i * 2.4))).ToList();
        var whole = new StationSimulator(model).Advance(model.Start.AddSeconds(1200));

        Assert.Equal(whole.Peaks.ToArray(), parts.SelectMany(part => part.Peaks.ToArray()));
        Assert.Equal(whole.Spectra.ToArray(), parts.SelectMany(part => part.Spectra.ToArray()));
        Assert.Equal(whole.Tips.ToArray(), parts.SelectMany(part => part.Tips.ToArray()));
        Assert.Equal(whole.Extinction.ToArray(), parts.SelectMany(part => part.Extinction.ToArray()));
        Assert.Equal(whole.Reflectivity.ToArray(), parts.SelectMany(part => part.Reflectivity.ToArray()));
        Assert.Equal(whole.Tips.ToArray().Distinct().Count(), parts.Sum(part => part.Tips.ToArray().Distinct().Count()));
        Assert.Equal(whole.Peaks.ToArray().OrderBy(peak => peak.Time), whole.Peaks.ToArray());
        Assert.Equal((reportsClasses ? 20 : 0, 120, 40), (whole.Spectra.Length, whole.Extinction.Length, whole.Reflectivity.Length));
    }

    [Fact]
    public void Another_seed_catches_other_drops_of_the_same_rain()
    {
        var other = (Ideal with { Seed = 99 }).Observe(DepthM);

        Assert.NotEqual(Clean.Peaks.Span[0], other.Peaks.Span[0]);
        Assert.Equal(1, (double)other.Peaks.Length / Clean.Peaks.Length, 0.02);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 2000)]
    [InlineData(true, 0)]
    public void Flawless_instruments_agree_on_each_moment(bool realRain, double altitudeM)
    {
        var model = Ideal with
        {
            Station = Ideal.Station with { AltitudeM = altitudeM, FallSpeed = FallSpeedLaw.Beard1976 },
            FallSpeed = TrueFallSpeed.GunnKinzer1949,
            Rainfall = realRain ? RealRain.OrSkip().Resampled(1) : Ideal.Rainfall,
            Radar = new RadarBehaviour { NoiseDb = 0 },
        };
        var seen = model.Observe(0.04);
        var drops = seen.Peaks.ToArray().Select(peak => Law.DiameterOf(peak.Amplitude)).ToList();
        double MomentTimesSeconds(int order) => drops.Sum(d => Math.Pow(d, order) / model.Station.FallSpeedOf(d)) / model.Station.Sensor.AreaM2;

        Assert.Equal(1, drops.Sum(Drop.VolumeOf) / model.Station.Sensor.AreaM2 / (seen.Tips.Length * 0.254e-3), 0.025);
        Assert.Equal(1, Math.PI / 2 * MomentTimesSeconds(2) / seen.Extinction.ToArray().Sum(sample => sample.Value * 10), 0.025);
        Assert.Equal(1, 1e18 * MomentTimesSeconds(6) / seen.Reflectivity.ToArray().Sum(sample => Math.Pow(10, sample.Value / 10) * 30), 0.1);
    }

    [Fact]
    public void Dead_time_hides_the_share_of_drops_that_theory_gives()
    {
        var sensor = Downpour.Station.Sensor with { DeadTime = TimeSpan.FromMilliseconds(5) };
        var withinReach = 2 * 0.005 * 9549 / 60 * 58 / 50;

        var seen = Run(Downpour with { Station = Downpour.Station with { Sensor = sensor } }, 5).Peaks.Length;

        Assert.Equal((1 - Math.Exp(-withinReach)) / withinReach, (double)seen / Run(Downpour, 5).Peaks.Length, 0.01);
    }

    [Fact]
    public void The_bucket_loses_the_rain_that_falls_while_it_swings()
    {
        var gauge = Downpour.Station.Gauge! with { TipTime = TimeSpan.FromSeconds(2) };

        var tips = Run(Downpour with { Station = Downpour.Station with { Gauge = gauge }, Gauge = new GaugeBehaviour { Scale = 1.1 } }, 20).Tips.Span;

        Assert.Equal(0.254 / 1.1 * 60 + 2, (tips[^1].Time - tips[0].Time).TotalSeconds / (tips.Length - 1), 0.1);
    }

    [Fact]
    public void Amplitudes_scatter_about_the_true_law()
    {
        var logs = Run(Downpour with { Sensor = Downpour.Sensor with { Scatter = 0.2 } }, 2).Peaks.ToArray().Select(peak => Math.Log(peak.Amplitude));

        Assert.Equal(Math.Log(Law.AmplitudeOf(1e-3)), logs.Mean(), 0.01);
        Assert.Equal(0.2, logs.StandardDeviation(), 0.01);
    }

    [Fact]
    public void Amplitudes_lie_between_the_threshold_and_full_scale()
    {
        var sensor = new SensorBehaviour(new MomentumResponse(2.5e-3)) { ThresholdDiameterM = 0.5e-3, Scatter = 0.1 };

        var amplitudes = (Ideal with { Sensor = sensor }).Observe(DepthM).Peaks.ToArray().Select(peak => (double)peak.Amplitude).ToList();

        Assert.InRange(amplitudes.Min() / sensor.Response.AmplitudeOf(0.5e-3, 0), 0.9999, 1.01);
        Assert.Equal(1, amplitudes.Max());
    }

    [Fact]
    public void The_true_law_follows_steps_and_drift_of_the_gain()
    {
        var model = Ideal with { Sensor = Ideal.Sensor with { GainDriftPerDay = -0.5 }, Faults = [new GainChange(Middle.From, 0.7)] };

        var (last, clean) = (model.Observe(DepthM).Peaks.Span[^1], Clean.Peaks.Span[^1]);

        Assert.Equal(0.7 * Math.Exp(-0.5 * (last.Time - model.Start).TotalDays), last.Amplitude / clean.Amplitude, 1e-4);
        Assert.Equal(Law.DiameterOf(clean.Amplitude), model.TrueLawAt(last.Time)!.Value.DiameterOf(last.Amplitude), 1e-7);
    }

    [Fact]
    public void Each_fault_strikes_its_own_instrument_in_its_own_period()
    {
        Observations With(Fault fault) => (Ideal with { Faults = [fault] }).Observe(DepthM);
        var (blocked, silent) = (With(new GaugeBlockage(Middle)), With(new SensorOutage(Middle)));
        var (foggy, noisy) = (With(new FogBank(Middle, 1e-3)), With(new FalsePeaks(Middle, 10)));

        Assert.Equal((0, Clean.Peaks.Length), (blocked.Within(Middle).Tips.Length, blocked.Peaks.Length));
        Assert.Equal(0.8, (double)blocked.Tips.Length / Clean.Tips.Length, 0.05);
        Assert.Equal((0, Clean.Tips.Length), (silent.Within(Middle).Peaks.Length, silent.Tips.Length));
        Assert.Equal(1e-3, foggy.Within(Middle).Extinction.Span[0].Value - Clean.Within(Middle).Extinction.Span[0].Value, 1e-9);
        Assert.Equal(Clean.Extinction.Span[^1], foggy.Extinction.Span[^1]);
        Assert.Equal(10, (noisy.Within(Middle).Peaks.Length - Clean.Within(Middle).Peaks.Length) / Middle.Duration.TotalSeconds, 1.5);
    }

    [Fact]
    public void A_gauge_can_have_a_wrong_clock_a_coarse_one_or_a_bouncing_switch()
    {
        Tip[] With(GaugeBehaviour gauge) => (Ideal with { Gauge = gauge }).Observe(DepthM).Tips.ToArray();
        var (minute, first) = (TimeSpan.FromMinutes(1), Clean.Tips.Span[0].Time);

        Assert.Equal(first + minute, With(new GaugeBehaviour { ClockAhead = minute })[0].Time);
        Assert.Equal(first.Floor(minute), With(new GaugeBehaviour { TimeResolution = minute })[0].Time);
        Assert.Equal(first.Ceiling(minute), With(new GaugeBehaviour { TimeResolution = minute, RoundsTimesUp = true })[0].Time);
        Assert.Equal(2, (double)With(new GaugeBehaviour { BounceChance = 1 }).Length / Clean.Tips.Length, 0.06);
    }

    [Fact]
    public void The_laser_reads_by_its_true_efficiency_scale_and_background()
    {
        var laser = new LaserBehaviour { Efficiency = 1.2, Scale = 1.1, BackgroundPerM = 1e-4 };

        var reading = (Ideal with { Laser = laser }).Observe(DepthM).Within(Middle).Extinction.Span[0].Value;

        Assert.Equal(1.1 * (0.6 * Clean.Within(Middle).Extinction.Span[0].Value + 1e-4), reading, 1e-12);
    }

    [Fact]
    public void A_class_sensor_counts_a_drop_in_the_class_of_its_amplitude()
    {
        var model = Downpour.WithClassSensor();

        var minute = Run(model, 1).Spectra.Span[0];

        var fullest = minute.Classes[minute.Counts.Index().MaxBy(count => count.Item).Index];
        Assert.InRange(model.TrueAmplitudeOf(1e-3, model.Start), SizeClass.AmplitudeOf(fullest.LowerM), SizeClass.AmplitudeOf(fullest.UpperM));
        Assert.Equal(Run(Downpour, 1).Peaks.Length, minute.Counts.Sum());
    }

    [Fact]
    public void Rain_that_stops_short_of_the_depth_is_an_error() => Assert.Throws<InvalidOperationException>(() => Downpour.TimeOfDepth(1));

    private static Observations Run(StationModel model, int minutes) => new StationSimulator(model).Advance(model.Start.AddMinutes(minutes));
}
