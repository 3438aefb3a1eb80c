using DisdroNet.Core.Simulation;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Benchmarks;

internal sealed class SoundStationStudy : AccuracyStudy
{
    public override string Name => "accuracy";

    public override string Description => "The physical method on sound simulated stations: size error, band and false flags.";

    protected override int Stations => 200;

    protected override IEnumerable<(string Name, Func<Scenario, Scenario> Change)> Cases =>
    [
        ("gauge and laser", field => field),
        ("momentum sensor", field => field.With(model => model.WithMomentumSensor())),
        ("sensor with size classes", field => field.With(model => model.WithClassSensor())),
        ("gauge alone", field => field.WithoutLaser()),
        ("laser alone", field => field.WithoutGauge()),
        ("gauge and radar", field => field.WithoutLaser().WithRadar()),
        ("3 mm of rain", field => field with { DepthM = 0.003 }),
    ];
}

internal sealed class FaultStudy : AccuracyStudy
{
    public override string Name => "faults";

    public override string Description => "The physical method on simulated stations with faults and in hard conditions.";

    protected override int Stations => 40;

    protected override IEnumerable<(string Name, Func<Scenario, Scenario> Change)> Cases =>
    [
        ("gauge blocked, a fifth of the rain", field => field.Blocked(0.4, 0.6)),
        ("sensor outage, a fifth", field => field.Silent(0.4, 0.6)),
        ("fog, a fifth", field => field.Foggy(0.4, 0.6)),
        ("false peaks, a fifth", field => field.Noisy(0.4, 0.6)),
        ("fog, half", field => field.Foggy(0.1, 0.6)),
        ("false peaks, half", field => field.Noisy(0.1, 0.6)),
        ("false peaks to the end", field => field.Noisy(0.7, 1)),
        ("fog, then a blocked gauge", field => field.Foggy(0.1, 0.3).Blocked(0.6, 0.8)),
        ("gauge's clock out by 40 s to 14 h", field => field.GaugeAhead(TimeSpan.FromSeconds(Sign(field) * 40 * Math.Pow(6, field.Model.Seed % 5)))),
        ("gain steps by 35% halfway in 50 mm", field => (field with { DepthM = 0.05 }).GainStepping(0.5, Math.Pow(1.35, Sign(field)))),
        ("gain drifts by 35%", field => field.Drifting(Math.Pow(1.35, Sign(field)))),
        ("efficiency 1.1, stated as 2", field => field.WithLaser(laser => laser with { Efficiency = 1.1 })),
        ("tips to the minute", field => field.WithGauge(gauge => gauge with { TimeResolution = TimeSpan.FromMinutes(1) })),
        ("threshold at 1 mm", field => field.WithSensor(sensor => sensor with { ThresholdDiameterM = 1e-3 })),
        ("full scale at 2.5 mm", field => field.ClippingAt(2.5e-3)),
        ("steady rain of one drop size", field => field.With(model =>
            model with { Rainfall = new SyntheticRainfall(model.Seed) { SizeSpread = 0, RateSpread = 0, MedianRateMPerS = 8e-3 / 3600 } })),
    ];

    private static int Sign(Scenario scenario) => scenario.Model.Seed % 2 == 0 ? 1 : -1;
}

internal sealed class NeighbourStudy : AccuracyStudy
{
    public override string Name => "neighbours";

    public override string Description => "The physical method with a neighbour's references, under a simulated drifting storm.";

    protected override int Stations => 30;

    protected override string Rain => "a drifting storm";

    protected override IEnumerable<(string Name, Func<Scenario, Scenario> Change)> Cases =>
    [
        ("gauge and laser 50 m away", field => field.Borrowing(50)),
        ("gauge and laser 200 m away", field => field.Borrowing(200)),
        ("gauge and laser 1 km away", field => field.Borrowing(1000)),
        ("gauge and laser 3 km away", field => field.Borrowing(3000)),
        ("gauge alone, 500 m away", field => field.WithoutLaser().Borrowing(500)),
    ];
}
