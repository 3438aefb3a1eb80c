using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Server.Demo;

/// <summary>Simulated stations within three kilometres: a dozen with references, some of them with a fault to find, and three that are bare.</summary>
internal static class DemoNetwork
{
    /// <summary>The rain that the stations bring with them, so that there is something to see at once.</summary>
    public static TimeSpan History { get; } = TimeSpan.FromHours(4);

    private const double CellRateMPerS = 13e-3 / 3600;
    private const string Lender = "harbour";
    private const string Borrower = "lighthouse";

    private const string Newcomer = "nursery";
    private const string ModelName = "Disc 58";

    /// <summary>The sensors of that model: they respond to momentum, each with a gain of its own.</summary>
    private static readonly Dictionary<string, double> Gains = new() { ["dunes"] = 0.8, ["tower"] = 1.2, ["weir"] = 1, ["farm"] = 1.4, ["garden"] = 0.7, [Newcomer] = 1.1 };

    private static readonly Dictionary<string, string[]> Bare = new()
    {
        ["garden"] = ["bridge", "weir"],
        ["hill"] = ["garden"],
        [Newcomer] = ["bridge", "tower"],
    };

    private static readonly GeoPoint Centre = new(28.55, -80.68);

    private static readonly (string Name, double EastM, double NorthM)[] Sites =
    [
        ("Harbour", 900, -800), ("Airfield", -1100, 900), ("Bridge", 100, -150), ("Dunes", 1400, 500), ("Farm", -1400, -500), ("Lighthouse", 1150, -1000),
        ("Marsh", -500, -1200), ("Orchard", -600, 200), ("Quarry", 500, 1300), ("School", 650, 350), ("Tower", -200, 800), ("Weir", 200, -900),
        ("Garden", -250, -550), ("Hill", -850, -750), ("Nursery", 100, 400),
    ];

    /// <param name="founded">When the demo first ran on this database. The faults are placed before it, so they stay where they are.</param>
    /// <param name="start">When this run's records begin.</param>
    public static IEnumerable<(StationDocument Settings, StationModel Model)> Stations(DateTime founded, DateTime start, DateTime now)
    {
        var storm = StormOverheadAt(now);
        foreach (var (seed, (name, east, north)) in Sites.Index())
        {
            var (place, field) = (Centre.Moved(east, north), StationModel.Field(seed));
            var station = field.Station with
            {
                Id = name.ToLowerInvariant(),
                Name = name,
                Latitude = Math.Round(place.Latitude, 5),
                Longitude = Math.Round(place.Longitude, 5),
            };
            var model = InNetwork(WithQuirk(field with { Station = station, Rainfall = storm.At(place), Start = start }, founded));
            var settings = StationDocument.From(model.Station);
            yield return (station.Id == Borrower ? settings with { GaugeFrom = Lender, ExtinctionFrom = Lender, Extinction = null } : settings, model);
        }
    }

    /// <summary>How long after the demo's start a station first uploads. One is late, so that a visitor can watch it get its sizes.</summary>
    public static TimeSpan DelayOf(string id) => id == Newcomer ? TimeSpan.FromSeconds(30) : TimeSpan.Zero;

    /// <summary>What the simulation did to a station; null for one that is not the demo's.</summary>
    public static string? StoryOf(string id) => id switch
    {
        "orchard" => "Its gauge was blocked for nearly an hour. The calibration should flag that, and leave those tips out.",
        "marsh" => "Fog dimmed its laser for nearly an hour. The calibration should flag that, and not take the fog for small drops.",
        "quarry" => "Its sensor counted false drops for nearly an hour. The calibration should flag that time, and leave it out.",
        "airfield" => "Its sensor's gain rose by half, partway through. The calibration should find the step, and fit only the rain after it.",
        "school" => "Its gauge's clock is four minutes slow. The calibration should find the offset, and correct it.",
        "farm" => "It has a gauge and no laser, so it needs more rain for the same band.",
        Borrower => "It has no gauge or laser, and borrows Harbour's. The rain there is not quite its own, so its band is wider.",
        "garden" => "It is a bare sensor, with no gauge or laser. It is calibrated by the drops that two neighbours counted.",
        "hill" => "It is bare, and so is its one peer. Its scale comes down a chain, and its band is wider for it.",
        Newcomer => "It is a bare sensor that comes online half a minute after the others. Its peers then give it its sizes.",
        _ => Sites.Any(site => site.Name.Equals(id, StringComparison.OrdinalIgnoreCase)) ? "Its sensor, gauge and laser have ordinary errors, and no fault." : null,
    };

    private static StationModel WithQuirk(StationModel model, DateTime founded)
    {
        Period HoursAgo(double from, double to) => new(founded.AddHours(-from), founded.AddHours(-to));
        return model.Station.Id switch
        {
            "orchard" => model with { Faults = [new GaugeBlockage(HoursAgo(1.8, 0.9))] },
            "marsh" => model with { Faults = [new FogBank(HoursAgo(3, 2.2))] },
            "quarry" => model with { Faults = [new FalsePeaks(HoursAgo(2, 1.2))] },
            "airfield" => model with { Faults = [new GainChange(founded.AddHours(-2.2), Factor: 1.5)] },
            "school" => model with { Gauge = model.Gauge with { ClockAhead = TimeSpan.FromMinutes(-4) } },
            "farm" => model with { Laser = null },
            Borrower => model with { Laser = null, Station = model.Station with { Gauge = null } },
            _ => model,
        };
    }

    private static StationModel InNetwork(StationModel model)
    {
        var station = model.Station;
        if (Gains.TryGetValue(station.Id, out var gain))
        {
            station = station with { Sensor = station.Sensor with { Model = ModelName } };
            model = model.WithMomentumSensor() with { Station = station, Faults = [new GainChange(Period.Always.From, gain)] };
        }

        return Bare.TryGetValue(station.Id, out var peers) ? model with { Laser = null, Station = station with { Gauge = null, Peers = peers } } : model;
    }

    // The simulated weather has dry spells, and a visitor should not have to wait one out.
    private static DriftingStorm StormOverheadAt(DateTime now) => Enumerable.Range(1, int.MaxValue)
        .Select(seed => new DriftingStorm(seed, Centre) { CellRateMPerS = CellRateMPerS })
        .First(storm =>
        {
            var rain = storm.At(Centre);
            var dropsPerM3 = new double[rain.Classes.Count];
            bool IsWet(int minutes)
            {
                rain.ConcentrationsAt(now.AddMinutes(minutes), dropsPerM3);
                return dropsPerM3.Sum() > 100;
            }

            return IsWet(0) && IsWet(10) && IsWet(20) && Enumerable.Range(1, 12).Count(step => IsWet(-20 * step)) >= 9;
        });
}
