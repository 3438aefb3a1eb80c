using System.Text.Json;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Comparison;
using DisdroNet.Core.Distributions;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Tests.Comparison;

public class MomentComparisonTests
{
    private static readonly StationModel Field = StationModel.Field(6) with
    {
        Gauge = new GaugeBehaviour { ClockAhead = TimeSpan.FromMinutes(4) },
        Laser = new LaserBehaviour { Efficiency = 1.2, BackgroundPerM = 3e-4 },
        Radar = new RadarBehaviour { NoiseDb = 0 },
    };

    private static readonly Observations Rain = Field.Observe(0.03);

    private static readonly CalibrationResult Truth = new(CalibrationMethod.Physical)
    {
        Curve = CalibrationCurve.Exact(Field.TrueLawAt(Field.Start)!.Value),
        Efficiency = new Estimate(1.2, 1.1, 1.3),
        BackgroundExtinctionPerM = 3e-4,
        GaugeClockAhead = TimeSpan.FromMinutes(4),
    };

    private static readonly MomentComparison Whole = MomentComparison.Of(Field.Station, Rain, Truth, 5000);

    [Fact]
    public void Under_the_true_calibration_the_sensor_follows_each_reference()
    {
        Assert.InRange(Pairs(Whole.SensorRainMmPerH, Whole.GaugeRainMmPerH).Select(pair => Math.Abs(pair.Left / pair.Right - 1)).Median(), 0, 0.07);
        Assert.Equal(1, Pairs(Whole.SensorExtinctionPerM, Whole.LaserExtinctionPerM).Select(pair => pair.Left / pair.Right).Median(), 0.03);
        Assert.Equal(0, Pairs(Whole.SensorReflectivityDbz, Whole.RadarReflectivityDbz).Select(pair => pair.Left - pair.Right).Median(), 0.5);
    }

    [Fact]
    public void The_papers_result_is_compared_under_the_papers_fall_speeds()
    {
        var ideal = StationModel.Ideal(6);

        var figure = MomentComparison.Of(Field.Station, ideal.Observe(0.01), new(CalibrationMethod.Lane2014) { Curve = Truth.Curve }, 5000);

        Assert.Equal(1, Pairs(figure.SensorExtinctionPerM, figure.LaserExtinctionPerM).Select(pair => pair.Left / pair.Right).Median(), 0.02);
    }

    [Theory]
    [InlineData(5e4, 1.8e-3, true)]
    [InlineData(8e6, 4.7e-4, true)]
    [InlineData(8e6, 4.7e-4, false)]
    public void Exponential_rain_implies_its_own_reflectivity(double intercept, double scale, bool hasGauge)
    {
        var rain = new ModelDistribution(intercept, scale);

        var dbz = new ExponentialReflectivity(StationModel.Ideal(1).Station).Dbz(rain.Moment(2), hasGauge ? rain.RainRateMPerS : null);

        Assert.Equal(10 * Math.Log10(rain.Moment(6) * 1e18), dbz, 0.01);
    }

    [Theory]
    [InlineData(MomentComparison.FewestPoints)]
    [InlineData(40)]
    [InlineData(5000)]
    public void Thinning_keeps_the_peak_and_no_line_crosses_a_dry_spell(int maxPoints)
    {
        var figure = MomentComparison.Of(Field.Station, Rain, Truth, maxPoints);
        var peaks = Rain.Peaks.ToArray();
        var drySpells = peaks.Zip(peaks.Skip(1), (last, next) => new Period(last.Time, next.Time)).Where(gap => gap.Duration.TotalMinutes > 20).ToList();
        var line = figure.SensorRainMmPerH;
        var drawn = line.Zip(line.Skip(1))
            .Where(pair => pair.First.Value + pair.Second.Value is not null)
            .Select(pair => new Period(pair.First.Time, pair.Second.Time));

        Assert.NotEmpty(drySpells);
        Assert.DoesNotContain(drawn, stroke => drySpells.Exists(dry => stroke.Intersect(dry).Duration.TotalMinutes > 2));
        Assert.InRange(Math.Max(line.Count, figure.DropDiametersMm.Count), 5, maxPoints);
        Assert.Equal(Whole.SensorRainMmPerH.Max(point => point.Value), line.Max(point => point.Value));
        Assert.Equal(1000 * Truth.Curve!.At(peaks.Max(peak => peak.Amplitude)).DiameterM, figure.DropDiametersMm.Max(point => point.Value));
    }

    [Fact]
    public void Without_a_gauge_the_steps_are_minutes()
    {
        var figure = MomentComparison.Of(Field.Station with { Gauge = null }, Rain with { Tips = default }, Truth, 5000);

        Assert.Empty(figure.GaugeRainMmPerH);
        Assert.Equal(30, figure.SensorRainMmPerH.Sum(point => point.Value)!.Value / 60, 1.5);
        Assert.NotEmpty(figure.ExponentialReflectivityDbz);
    }

    [Fact]
    public void A_sensor_that_reports_classes_is_compared_too()
    {
        var model = Field.WithClassSensor();
        var truth = Truth with { Curve = CalibrationCurve.Exact(model.TrueLawAt(model.Start)!.Value) };

        var figure = MomentComparison.Of(model.Station, model.Observe(0.01), truth, 500);

        Assert.Equal(1, Pairs(figure.SensorRainMmPerH, figure.GaugeRainMmPerH).Select(pair => pair.Left / pair.Right).Median(), 0.06);
    }

    [Fact]
    public void Without_a_curve_or_without_data_there_is_only_what_was_measured()
    {
        var uncalibrated = MomentComparison.Of(Field.Station, Rain, Truth with { Curve = null }, 5000);

        Assert.Empty(uncalibrated.SensorRainMmPerH);
        Assert.Equal(Whole.GaugeRainMmPerH, uncalibrated.GaugeRainMmPerH);
        Assert.Empty(MomentComparison.Of(Field.Station, Observations.None, Truth, 100).SensorRainMmPerH);
    }

    [Fact]
    public void It_survives_json() =>
        Assert.Equal(Whole.SensorReflectivityDbz, JsonSerializer.Deserialize<MomentComparison>(JsonSerializer.Serialize(Whole))!.SensorReflectivityDbz);

    private static IEnumerable<(double Left, double Right)> Pairs(IReadOnlyList<TimedValue> left, IReadOnlyList<TimedValue> right) =>
        from one in left
        join other in right on one.Time equals other.Time
        where one.Value is not null && other.Value is not null
        select (one.Value!.Value, other.Value!.Value);
}
