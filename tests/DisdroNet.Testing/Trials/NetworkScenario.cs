using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Stations;

namespace DisdroNet.Testing.Trials;

/// <summary>A few simulated stations under one field of rain. Each has a law, a gauge error and drops of its own.</summary>
public sealed class NetworkScenario
{
    private static readonly GeoPoint Centre = new(28, -81);

    private readonly int seed;
    private readonly RainField field;
    private readonly Dictionary<string, StationModel> models = [];
    private readonly DateTime end;
    private int added;

    /// <param name="rain">Null for synthetic rain.</param>
    /// <param name="isDrifting">Whether the rain is that of a <see cref="DriftingStorm"/>, which differs between places in quite another way.</param>
    public NetworkScenario(int seed, double depthM, MinuteSpectra? rain = null, bool isDrifting = false)
    {
        (this.seed, field) = (seed, new RainField(rain?.Resampled(seed) ?? new SyntheticRainfall(seed), seed, Centre));
        Storm = isDrifting ? new DriftingStorm(seed, Centre) : null;
        Middle = StationModel.Field(seed) with { Rainfall = Storm?.At(Centre) ?? field.At(Centre) };
        end = Middle.TimeOfDepth(depthM);
    }

    public StationsInMemory Stations { get; } = new();

    /// <summary>A station at the centre, by whose rain faults can be placed.</summary>
    public StationModel Middle { get; }

    private DriftingStorm? Storm { get; }

    public static Func<StationModel, StationModel> Stating(Func<Station, Station> change) => model => model with { Station = change(model.Station) };

    /// <summary>A momentum sensor of a named model, with a gain that the seed draws.</summary>
    public static StationModel OfMomentumModel(StationModel model) => Named(model.WithMomentumSensor()) with
    {
        Faults = [new GainChange(Period.Always.From, Math.Exp(0.3 * Chance.Of(model.Seed, "gain").Normal))],
    };

    public static StationModel Named(StationModel model) => model with { Station = model.Station with { Sensor = model.Station.Sensor with { Model = "disc" } } };

    /// <summary>Adds a station that states its spread, with a gauge unless it has peers, and with no laser.</summary>
    /// <param name="at">Metres east and north of the centre, before the seed turns the whole network.</param>
    /// <param name="lasting">Factors on the number and on the size of the drops at its site.</param>
    public NetworkScenario Add(
        string id, (double East, double North) at, string[]? peers = null, Func<StationModel, StationModel>? change = null, (double Number, double Size)? lasting = null)
    {
        var (sin, cos) = Math.SinCos(seed);
        var (place, own) = (Centre.Moved(cos * at.East - sin * at.North, sin * at.East + cos * at.North), StationModel.Field(1000 * seed + added++));
        var model = own with
        {
            Laser = null,
            Rainfall = Storm?.At(place) ?? field.At(place, lasting?.Number ?? 1, lasting?.Size ?? 1),
            Station = own.Station with
            {
                Id = id,
                Latitude = place.Latitude,
                Longitude = place.Longitude,
                Gauge = peers is null ? own.Station.Gauge : null,
                Peers = peers ?? [],
                Sensor = own.Station.Sensor with { Spread = AmplitudeSpread.Of(own.Sensor.Scatter) },
            },
        };
        model = change?.Invoke(model) ?? model;
        models[id] = model;
        Stations.Add(model.Station, new StationSimulator(model).Advance(end));
        return this;
    }

    /// <summary>Two gauged stations on either side of the centre, not quite opposite each other.</summary>
    public NetworkScenario WithPair(double distanceM, Func<StationModel, StationModel>? change = null) =>
        Add("east", (distanceM, 0), change: change).Add("west", (-0.8 * distanceM, 0.6 * distanceM), change: change);

    public Trial Run(string id) => Score(id, Stations.Calibrate(id));

    /// <summary>What the station gets with no peers and no model.</summary>
    public Trial RunAlone(string id) => Score(id, Calibrator.Calibrate(Stations[id].Station, Stations.RecentWindow(id).Select(Stations[id].Observations), new()));

    private Trial Score(string id, CalibrationResult result) => new(result, models[id].TrueLaw(end), []);
}
