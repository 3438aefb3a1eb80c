using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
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
    public NetworkScenario(int seed, double depthM, MinuteSpectra? rain = null, NetworkWeather weather = NetworkWeather.Showers)
    {
        var showers = rain?.Resampled(seed) ?? new SyntheticRainfall(seed);
        (this.seed, field) = (seed, new RainField(weather == NetworkWeather.SeparateStorms ? new Spaced(showers) : showers, seed, Centre));
        Storm = weather == NetworkWeather.DriftingStorm ? new DriftingStorm(seed, Centre) : null;
        Middle = StationModel.Field(seed) with { Rainfall = Storm?.At(Centre) ?? field.At(Centre) };
        end = Middle.TimeOfDepth(depthM);
    }

    public StationsInMemory Stations { get; } = new();

    /// <summary>A station at the centre, by whose rain faults can be placed.</summary>
    public StationModel Middle { get; }

    private DriftingStorm? Storm { get; }

    public static Func<StationModel, StationModel> Stating(Func<Station, Station> change) => model => model with { Station = change(model.Station) };

    /// <summary>A momentum sensor of a named model, with a gain that the seed draws.</summary>
    public static StationModel OfMomentumModel(StationModel model) =>
        Named(model with { Sensor = model.Sensor with { Gain = Math.Exp(0.3 * Chance.Of(model.Seed, "gain").Normal) } }).WithMomentumSensor();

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

    /// <summary>For a sensor with a weak rim or other flaws, whose curve is right if its products are.</summary>
    public ProductTrial RunProducts(string id) => ProductTrial.Of(models[id], end, observations => Stations.Add(models[id].Station, observations).Calibrate(id));

    /// <summary>What the station gets with no peers and no model.</summary>
    public Trial RunAlone(string id) => Score(id, Calibrator.Calibrate(Stations[id].Station, Stations.RecentWindow(id).Select(Stations[id].Observations), new()));

    private Trial Score(string id, CalibrationResult result) => new(result, models[id].TrueLaw(end), []);

    /// <summary>Four hours of showers in each half day.</summary>
    private sealed class Spaced(IRainfall showers) : IRainfall
    {
        public IReadOnlyList<SizeClass> Classes => showers.Classes;

        public void ConcentrationsAt(DateTime time, Span<double> perM3)
        {
            perM3.Clear();
            if (time.Hour % 12 < 4)
            {
                showers.ConcentrationsAt(time, perM3);
            }
        }
    }
}

public enum NetworkWeather
{
    /// <summary>A shower every two hours, under a <see cref="RainField"/>.</summary>
    Showers,

    /// <summary>The same, with eight dry hours after every two.</summary>
    SeparateStorms,

    /// <summary>Cells that drift past, which differ between places in quite another way.</summary>
    DriftingStorm,
}
