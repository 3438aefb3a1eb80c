using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Server.Overview;

namespace DisdroNet.Server.Tests.Overview;

public sealed class RecentRainTests
{
    private static readonly DateTime Now = new(2025, 6, 1, 12, 0, 30, DateTimeKind.Utc);
    private static readonly Station Station = new("a", new Sensor(50e-4)) { Gauge = new Gauge(0.2e-3) };
    private static readonly PowerLaw Law = new(5e-7, 1);
    private static readonly CalibrationResult Calibrated =
        new(CalibrationMethod.Physical) { Curve = CalibrationCurve.Exact(Law), Span = new(Now.AddDays(-1), Now.AddHours(-2)) };

    // A 2 mm drop each second is 3.02 mm/h, and a tip each two minutes is 6 mm/h.
    private static readonly Observations Rain = new()
    {
        Peaks = Every(1).Select(time => new Peak(time, (float)Law.AmplitudeOf(2e-3))).ToArray(),
        Tips = Every(120).Select(time => new Tip(time)).ToArray(),
    };

    private static readonly Observations ClearAir = new() { Extinction = Every(10).Select(time => new Sample(time, 0)).ToArray() };

    [Fact]
    public void Calibrated_drops_give_the_rate()
    {
        var rain = Of(Rain, Calibrated)!;

        Assert.Equal(RainSource.Sensor, rain.Source);
        Assert.Equal(Drop.VolumeOf(2e-3) / 50e-4 * 3.6e6, rain.RateMmPerH, 0.05);
    }

    [Fact]
    public void The_rate_is_that_of_the_products()
    {
        var (station, end) = (SimulatedRain.Storm.Model.Station, SimulatedRain.Storm.Model.TimeOfDepth(15e-3).Floor(TimeSpan.FromMinutes(1)));
        var result = Calibrator.Calibrate(station, SimulatedRain.Storm.Observations, new CalibrationSettings());
        var records = SimulatedRain.Storm.Observations.Within(Period.Always with { To = end.AddSeconds(30) });
        var steps = ProductCalculator.Compute(station, records, [new(Period.Always, result)], new Period(end.AddMinutes(-5), end), TimeSpan.FromMinutes(1));

        var rain = RecentRain.Of(station, records, result, hasSensorData: true, end)!;

        Assert.Equal(1, rain.RateMmPerH / (steps.Sum(step => step.AccumulationM!.Value) * 1e3 * 12), 0.01);
    }

    [Fact]
    public void The_gauge_stands_in_where_the_drops_cannot_be_trusted()
    {
        RecentRain?[] readings =
        [
            Of(Rain, null),
            Of(Rain, Flagged(FlagKind.SensorNoise)),
            RecentRain.Of(Station with { SensorSwaps = [Now.AddHours(-1)] }, Rain, Calibrated, hasSensorData: true, Now),
            Of(ClearAir with { Tips = Rain.Tips }, Calibrated),
        ];

        Assert.All(readings, rain => Assert.Equal((RainSource.Gauge, 6.0), (rain!.Source, rain.RateMmPerH)));
    }

    [Fact]
    public void Weakly_calibrated_drops_come_after_the_gauge_and_say_so()
    {
        var sizes = CalibrationCurve.StandardDiametersM;
        var weak = Calibrated with { Curve = CalibrationCurve.FromErrorModes([.. sizes.Select(Law.AmplitudeOf)], sizes, [[.. sizes.Select(_ => 0.1)]]) };

        Assert.Equal((RainSource.Gauge, RainSource.WeakSensor), (Of(Rain, weak)!.Source, Of(Rain with { Tips = default }, weak)!.Source));
    }

    [Fact]
    public void No_drops_mean_dry_only_where_the_station_is_seen_to_run()
    {
        Assert.Equal(0, Of(ClearAir, null)!.RateMmPerH);
        Assert.Null(Of(Observations.None, Calibrated));
        Assert.Null(RecentRain.Of(Station, ClearAir, null, hasSensorData: false, Now));
    }

    [Fact]
    public void Stale_excluded_or_faulty_data_give_no_rate()
    {
        Assert.Null(RecentRain.Of(Station, Rain, Calibrated, hasSensorData: true, Now.AddMinutes(11)));
        Assert.Null(RecentRain.Of(Station with { Exclusions = [new(Now.AddHours(-1), Now.AddHours(1))] }, Rain, Calibrated, hasSensorData: true, Now));
        Assert.Null(Of(Rain, Flagged(FlagKind.GaugeBlocked) with { Curve = null }));
        Assert.Null(Of(new Observations { Tips = Rain.Tips[^1..] }, Calibrated));
    }

    [Fact]
    public void In_frost_neither_drops_nor_tips_give_a_rate() => Assert.Null(Of(Rain, Flagged(FlagKind.Frost)));

    private static IEnumerable<DateTime> Every(int seconds) =>
        Enumerable.Range(0, 1200 / seconds).Select(index => Now.AddSeconds(-index * seconds)).Reverse();

    private static CalibrationResult Flagged(FlagKind kind) =>
        Calibrated with { Flags = [new Flag(kind, new Period(Now.AddHours(-1), Now.AddMinutes(-10)), "")] };

    private static RecentRain? Of(Observations records, CalibrationResult? result) => RecentRain.Of(Station, records, result, hasSensorData: true, Now);
}
