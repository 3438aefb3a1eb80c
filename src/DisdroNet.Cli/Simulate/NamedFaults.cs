using System.Text.Json.Nodes;
using DisdroNet.Core;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Cli.Simulate;

/// <summary>The faults that <c>--fault</c> offers, each at a typical strength.</summary>
internal static class NamedFaults
{
    private static readonly Kind[] Kinds =
    [
        new("gauge-blocked", Instrument.Gauge, (model, period) => With(model, new GaugeBlockage(period)), Timed<GaugeBlockage>),
        new("sensor-outage", Instrument.Sensor, (model, period) => With(model, new SensorOutage(period)), Timed<SensorOutage>),
        new("fog", Instrument.Laser, (model, period) => With(model, new FogBank(period)), Timed<FogBank>),
        new("sensor-noise", Instrument.Sensor, (model, period) => With(model, new FalsePeaks(period)), Timed<FalsePeaks>),
        new("gain-step", Instrument.Sensor, (model, period) => With(model, new GainChange(period.From, 0.7)), Timed<GainChange>),
        new(
            "gain-drift",
            Instrument.Sensor,
            (model, _) => model with { Sensor = model.Sensor with { GainDriftPerDay = -0.02 } },
            model => new() { ["logGainPerDay"] = model.Sensor.GainDriftPerDay }),
        new(
            "clock-offset",
            Instrument.Gauge,
            (model, _) => model with { Gauge = model.Gauge with { ClockAhead = TimeSpan.FromSeconds(150) } },
            model => new() { ["gaugeAheadS"] = model.Gauge.ClockAhead.TotalSeconds }),
        new("switch-bounce", Instrument.Gauge, (model, _) => model with { Gauge = model.Gauge with { BounceChance = 0.2 } }),
        new("minute-tips", Instrument.Gauge, (model, _) => model with { Gauge = model.Gauge with { TimeResolution = TimeSpan.FromMinutes(1) } }),
        new("haze", Instrument.Laser, (model, _) => model with { Laser = model.Laser! with { BackgroundPerM = 2e-4 } }),
        new("wrong-efficiency", Instrument.Laser, (model, _) => model with { Laser = model.Laser! with { Efficiency = 1.1 } }),
        new("unknown-efficiency", Instrument.Laser, (model, _) => model with
        {
            Laser = model.Laser! with { Efficiency = 1.2 },
            Station = model.Station with { Extinction = model.Station.Extinction with { Efficiency = null } },
        }),
    ];

    /// <summary>The fifths of the rain that the faults take in turn, by where they begin.</summary>
    private static readonly double[] Fifths = [0.4, 0.1, 0.7];

    private enum Instrument
    {
        Sensor,
        Gauge,
        Laser,
    }

    public static IEnumerable<string> Names => Kinds.Select(kind => kind.Name);

    public static IEnumerable<string> OfGauge => Kinds.Where(kind => kind.Strikes == Instrument.Gauge).Select(kind => kind.Name);

    public static IEnumerable<string> OfLaser => Kinds.Where(kind => kind.Strikes == Instrument.Laser).Select(kind => kind.Name);

    public static StationModel Add(StationModel model, IEnumerable<string> names, double depthM) => names.Aggregate(model, (faulty, name) =>
    {
        var from = Fifths[faulty.Faults.Count % Fifths.Length];
        return Named(name).Add(faulty, faulty.PeriodOfDepths(from * depthM, (from + 0.2) * depthM));
    });

    /// <summary>The fault as <c>truth.json</c> states it.</summary>
    public static JsonObject Describe(StationModel model, string name)
    {
        var details = Named(name).Describe?.Invoke(model) ?? [];
        details.Insert(0, "kind", name);
        return details;
    }

    private static Kind Named(string name) => Kinds.Single(kind => kind.Name == name);

    private static StationModel With(StationModel model, Fault fault) => model with { Faults = [.. model.Faults, fault] };

    private static JsonObject Timed<T>(StationModel model)
        where T : Fault => model.Faults.OfType<T>().Single() switch
        {
            GainChange change => new() { ["start"] = change.Time, ["factor"] = change.Factor },
            var fault => new() { ["start"] = fault.Period.From, ["end"] = fault.Period.To },
        };

    private sealed record Kind(
        string Name, Instrument Strikes, Func<StationModel, Period, StationModel> Add, Func<StationModel, JsonObject>? Describe = null);
}
