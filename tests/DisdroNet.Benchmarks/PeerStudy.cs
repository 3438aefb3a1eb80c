using DisdroNet.Core;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using DisdroNet.Testing;
using DisdroNet.Testing.Trials;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Benchmarks;

internal sealed class PeerStudy : IBenchmark
{
    private static readonly string[] Pair = ["east", "west"];

    /// <summary>A case gives the trials of one network, under one or more names.</summary>
    private static readonly (string Name, Func<int, IEnumerable<(string Row, Trial Trial)>> Run)[] Cases =
    [
        Bare("700 m, 150 mm"),
        Bare("700 m, 150 mm, momentum", own: model => model.WithMomentumSensor()),
        Bare("all momentum, 150 mm", own: model => model.WithMomentumSensor(), ofPeers: model => model.WithMomentumSensor()),
        Bare("all momentum, 25 mm", depthM: 0.025, own: model => model.WithMomentumSensor(), ofPeers: model => model.WithMomentumSensor()),
        Bare("all momentum, named, 150 mm", own: NetworkScenario.OfMomentumModel, ofPeers: NetworkScenario.OfMomentumModel),
        Bare("all momentum, named, 25 mm", depthM: 0.025, own: NetworkScenario.OfMomentumModel, ofPeers: NetworkScenario.OfMomentumModel),
        Bare("700 m, 150 mm in separate storms", weather: NetworkWeather.SeparateStorms),
        Bare("700 m, 25 mm", depthM: 0.025),
        Bare("700 m, 8 mm", depthM: 0.008),
        Bare("50 m, 50 mm", 50, 0.05),
        Bare("1.5 km, 150 mm", 1500),
        Bare("3 km, 150 mm", 3000),
        Bare("15% more drops", lasting: (1.15, 1)),
        Bare("15% fewer drops", lasting: (1 / 1.15, 1)),
        Bare("15% more rain as larger drops", lasting: (1, 1.039)),
        Bare("drifting storm, 700 m", weather: NetworkWeather.DriftingStorm),
        Bare("drifting storm, 3 km", 3000, weather: NetworkWeather.DriftingStorm),
        Bare("threshold at 0.7 mm", own: model => model with { Sensor = model.Sensor with { ThresholdDiameterM = 0.7e-3 } }),
        Bare("sensor with classes", own: model => model.WithClassSensor()),
        Bare("gain step of 40% halfway", own: model => model with { Faults = [new GainChange(model.TimeOfDepth(0.075), 1.4)] }),
        Bare("gain step of 15% halfway", own: model => model with { Faults = [new GainChange(model.TimeOfDepth(0.075), 1.15)] }),
        Bare("false peaks for a fifth", own: model => model with { Faults = [new FalsePeaks(model.PeriodOfDepths(0.05, 0.08))] }),
        Bare("false peaks throughout", own: model => model with { Faults = [new FalsePeaks(Period.Always)] }),
        Bare("silent for a fifth", own: model => model with { Faults = [new SensorOutage(model.PeriodOfDepths(0.05, 0.08))] }),
        Bare("one peer's gauge 40% low", ofPeers: model => model.Station.Id == "east" ? model with { Gauge = model.Gauge with { Scale = 0.6 } } : model),
        ("chain", Chain),
        ("own gauge", OwnGauge),
        ("model", OneModel),
        ("100 stations", Hundred),
    ];

    private static readonly (string Name, Func<StationModel, StationModel> Own, Func<StationModel, StationModel>? OfPeers)[] FlawedCases =
    [
        ("flaws: rim, drip test", model => model.With(Flaw.Rim).WithDripTest(), null),
        ("flaws: rim, unstated", model => Unstated(model.With(Flaw.Rim)), null),
        ("flaws: rim on the peers, unstated", model => model, model => Unstated(model.With(Flaw.Rim))),
        ("flaws: all, drip test", Flawed, null),
        ("flaws: all, on the peers too", Flawed, Flawed),
    ];

    public string Name => "peers";

    public string Description => "Sensors with no reference, and sensors of one model, in simulated networks. Takes a number of networks and parts of names.";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        var (networks, wanted) = AccuracyTable.Choice(arguments, 20);
        Console.WriteLine(
            $"{networks} networks a row, in {AccuracyTable.UsualRain}. Unless the row says otherwise, a bare sensor 700 m from two gauged ones, after 150 mm.");
        AccuracyTable.PrintHeadings();
        foreach (var (_, run) in Cases.Where(row => wanted(row.Name)))
        {
            foreach (var row in Enumerable.Range(1, networks).AsParallel().AsOrdered()
                .SelectMany(seed => run(seed).ToList()).ToList().GroupBy(trial => trial.Row, trial => trial.Trial))
            {
                Console.WriteLine($"{row.Key,-36}{AccuracyTable.Row(new TrialScore([.. row]))}");
            }
        }

        foreach (var (name, own, ofPeers) in FlawedCases.Where(row => wanted(row.Name)))
        {
            var trials = Enumerable.Range(1, networks).AsParallel()
                .Select(seed => new NetworkScenario(seed, 0.15, RealRain.Find()).WithPair(700, ofPeers).Add("bare", (0, 0), Pair, own).RunProducts("bare")).ToList();
            string Column(string of, Func<ProductTrial, double> error, Func<ProductTrial, bool> holds) =>
                $"  {of} {trials.Select(trial => Math.Abs(error(trial))).Median():0.00}, in band {100 * trials.Count(holds) / trials.Count}%";
            Console.WriteLine(
                $"{name,-36}{Column("Dm %", trial => 100 * trial.DmError, trial => trial.DmHolds)}{Column("Z dB", trial => trial.ZErrorDb, trial => trial.ZHolds)}"
                + Column("P %", trial => 100 * trial.DepthError, trial => trial.DepthHolds));
        }

        return Task.CompletedTask;
    }

    private static StationModel Flawed(StationModel model) =>
        Enum.GetValues<Flaw>().Where(flaw => flaw != Flaw.WetWindow).Aggregate(model, (flawed, flaw) => flawed.With(flaw)).WithDripTest() with { LogsWeather = true };

    private static StationModel Unstated(StationModel model) => model with { Station = model.Station with { Sensor = model.Station.Sensor with { Spread = null } } };

    private static (string, Func<int, IEnumerable<(string, Trial)>>) Bare(
        string name, double distanceM = 700, double depthM = 0.15, NetworkWeather weather = NetworkWeather.Showers, (double, double)? lasting = null,
        Func<StationModel, StationModel>? own = null, Func<StationModel, StationModel>? ofPeers = null) =>
        (name, seed =>
            [(name, new NetworkScenario(seed, depthM, RealRain.Find(), weather).WithPair(distanceM, ofPeers).Add("bare", (0, 0), Pair, own, lasting).Run("bare"))]);

    private static IEnumerable<(string, Trial)> Chain(int seed)
    {
        var network = new NetworkScenario(seed, 0.15, RealRain.Find()).Add("0", (0, 0));
        return Enumerable.Range(1, NetworkCalibrator.MostLinks).Select(link =>
            ($"chain of 400 m links, link {link}", network.Add($"{link}", (400 * link, 0), [$"{link - 1}", $"{link + 1}"]).Run($"{link}")));
    }

    private static IEnumerable<(string, Trial)> OwnGauge(int seed)
    {
        var network = new NetworkScenario(seed, 0.025, RealRain.Find()).WithPair(700)
            .Add("own", (0, 0), change: NetworkScenario.Stating(station => station with { Peers = Pair }));
        return [("own gauge, 25 mm, alone", network.RunAlone("own")), ("own gauge, 25 mm, and two peers", network.Run("own"))];
    }

    private static List<(string, Trial)> OneModel(int seed)
    {
        var (network, ids) = (new NetworkScenario(seed, 0.025, RealRain.Find()), Enumerable.Range(0, 8).Select(i => $"{i}").ToList());
        foreach (var (index, id) in ids.Index())
        {
            network.Add(id, (700 * (index % 3), 700 * (index / 3)), change: NetworkScenario.OfMomentumModel);
        }

        List<(string, Trial)> trials =
            [.. ids.Select(id => ("eight of a model, 25 mm: each alone", network.RunAlone(id))), .. ids.Select(id => ("  pooled", network.Run(id)))];
        network.Add("odd", (1400, 1400), change: NetworkScenario.Named);
        return [.. trials, ("  a ninth with a power law", network.Run("odd")), .. ids.Select(id => ("  the eight beside it", network.Run(id)))];
    }

    // Bare stations that lean on gauged ones alone do not bear on each other, so a sample of them is enough, and each is dropped once it is scored.
    private static IEnumerable<(string, Trial)> Hundred(int seed)
    {
        const int gauged = 10, scored = 10;
        var (network, origin) = (new NetworkScenario(seed, 0.3, RealRain.Find()), new GeoPoint(0, 0));
        var sites = new DriftingStorm(seed, origin).Sites(100, 5000).Select(origin.OffsetOf).ToList();
        for (var i = 0; i < gauged; i++)
        {
            network.Add($"{i}", (sites[i].East, sites[i].North));
        }

        return sites.Skip(gauged).Take(scored).Select(site =>
        {
            var peers = PeerChoice.Best(sites.Take(gauged).Select((peer, i) => new PeerOffer($"{i}", Math.Sqrt((peer - site).Squared), 0)));
            return ("100 stations, 10 gauges, 300 mm", network.Add("bare", (site.East, site.North), [.. peers.Select(peer => peer.Id)]).Run("bare"));
        });
    }
}
