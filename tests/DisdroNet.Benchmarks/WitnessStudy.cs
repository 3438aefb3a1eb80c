using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Witnesses;
using DisdroNet.Testing;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Benchmarks;

internal sealed class WitnessStudy : IBenchmark
{
    private const double DepthM = 0.3, PromptM = 5e-3, SlowFromM = 0.1, MovedM = 3000;
    private const int Onsets = 10;

    /// <summary>From the end of the data that decide to the alert: 5 s for the uploader and 15 s for the server.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(20);

    private static readonly double[] SpacingsM = [300, 1000, 3000];

    public string Name => "witnesses";

    public string Description => "How soon three neighbours find a fault, and how often they find one that is not there. [NETWORKS [ROW...]]";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        var (count, wanted) = AccuracyTable.Choice(arguments, 20);
        Console.WriteLine($"{count} networks a row, with {1e3 * DepthM} mm each. False alerts are for each station in 1,000 mm.");
        Console.WriteLine($"Silences: the share found within {1e3 * PromptM} mm, of {Onsets} a network that start at even steps of wet time / of depth.");
        Console.WriteLine($"Slow faults start after {1e3 * SlowFromM} mm: the share found by the end / the share given another name too.");
        Console.WriteLine($"{"",-14}  blocked     dead  dead,bare  and 1 out | false: gauged  bare  slow | sensor -30% gauge -30%  bare -40% moved 3 km");
        foreach (var (rain, field) in Fields())
        {
            foreach (var spacingM in SpacingsM.Where(spacingM => wanted($"{rain} {spacingM} m")))
            {
                var trials = Enumerable.Range(1, count).Select(i => (int)spacingM + i).Select(seed => Trial.Of(seed, field(seed), spacingM)).ToList();
                string Share(Func<Trial, IEnumerable<bool>> cases) => $"{trials.SelectMany(cases).Average(holds => holds ? 100 : 0),3:0}";
                string Prompt(Func<Trial, bool[]> cases) => $"{Share(trial => cases(trial)[..Onsets])}/{Share(trial => cases(trial)[Onsets..])}";
                string Rate(Func<Trial, int> alertsOf) => $"{trials.Sum(alertsOf) / (count * DepthM),6:0.00}";
                string Found(Func<Trial, List<Symptom>> seen, Symptom right) =>
                    $"    {Share(trial => [seen(trial).Contains(right)])}/{Share(trial => [seen(trial).Exists(symptom => symptom != right)])}";

                Console.WriteLine(
                    $"{$"{rain} {spacingM} m",-16}{Prompt(trial => trial.Blocked)}  {Prompt(trial => trial.Dead)}    {Prompt(trial => trial.BareDead)}"
                    + $"    {Prompt(trial => trial.OneOut)} |        {Rate(trial => trial.FalseGauged)}{Rate(trial => trial.FalseBare)}{Rate(trial => trial.FalseSlow)} | "
                    + $"{Found(trial => trial.SensorDrift, Symptom.SensorDrift)}{Found(trial => trial.GaugeDrift, Symptom.GaugeDrift)}"
                    + $"{Found(trial => trial.BareDrift, Symptom.SensorDrift)}{Found(trial => trial.Moved, Symptom.SensorMoved)}");
            }
        }

        return Task.CompletedTask;
    }

    private static IEnumerable<(string Name, Func<int, Func<GeoPoint, IRainfall>> Field)> Fields()
    {
        var steps = RealRain.Find();
        yield return (
            steps is null ? "synthetic" : "RD-69",
            seed => place => new RainField(steps?.Resampled(seed) ?? new SyntheticRainfall(seed), seed, WitnessedNetwork.Centre).At(place));
        yield return ("cells", seed => place => new DriftingStorm(seed, WitnessedNetwork.Centre).At(place));
    }

    /// <summary>For each onset, whether the alert came in time.</summary>
    private static bool[] InTime(WitnessedNetwork network, Symptom symptom, Func<WitnessedNetwork, Period, WitnessedNetwork> spoil)
    {
        var (wet, shares) = (network.Station.Steps.ToArray(), Enumerable.Range(1, Onsets).Select(i => 0.8 * i / Onsets).ToList());
        return
        [
            .. shares.Select(share => wet[(int)(share * wet.Length)].Time).Concat(shares.Select(share => network.TimeOfDepth(share * DepthM))).Select(onset =>
            {
                // A real fault starts within the step before the first empty one, so that step's rain counts too.
                var spoilt = spoil(network, Period.Always with { From = onset + WetStep.Length });
                return Times(network, onset, WetStep.Length).TakeWhile(now => network.DepthIn(new Period(onset, now + Delay)) <= PromptM)
                    .Any(now => spoilt.LatestRainAt(now).Any(found => found.Symptom == symptom && found.Period is not null));
            }),
        ];
    }

    /// <summary>The end of each interval in which any station is wet.</summary>
    private static IEnumerable<DateTime> Times(WitnessedNetwork network, DateTime from, TimeSpan interval) =>
        network.Neighbours.Append(network.Station).SelectMany(log => log.Steps.ToArray()).Select(step => step.Time.Floor(interval) + interval)
            .Where(time => time > from).Distinct().Order();

    /// <summary>A symptom is raised once, and again only after it was cleared.</summary>
    private static List<Symptom> Raised(IEnumerable<IReadOnlyList<Judgement>> reviews)
    {
        var (open, raised) = (new HashSet<Symptom>(), new List<Symptom>());
        foreach (var judgement in reviews.SelectMany(review => review))
        {
            if (judgement.Period is null)
            {
                open.Remove(judgement.Symptom);
            }
            else if (open.Add(judgement.Symptom))
            {
                raised.Add(judgement.Symptom);
            }
        }

        return raised;
    }

    private static List<Symptom> RaisedSlowly(WitnessedNetwork network, IEnumerable<DateTime> times) => Raised(times.Select(network.RecordAt));

    private sealed record Trial(
        bool[] Blocked, bool[] Dead, bool[] BareDead, bool[] OneOut, int FalseGauged, int FalseBare, int FalseSlow,
        List<Symptom> SensorDrift, List<Symptom> GaugeDrift, List<Symptom> BareDrift, List<Symptom> Moved)
    {
        public static Trial Of(int seed, Func<GeoPoint, IRainfall> rainAt, double spacingM)
        {
            var network = WitnessedNetwork.Simulate(seed, rainAt, spacingM, DepthM);
            var (start, drift) = (network.Station.From, new Period(network.TimeOfDepth(SlowFromM), network.TimeOfDepth(2 * SlowFromM)));
            var reviews = Enumerable.Range(6, 22).Select(i => network.TimeOfDepth(i * DepthM / 30)).Append(network.End).ToList();
            var (north, east) = double.SinCos(seed);
            var elsewhere = WitnessedNetwork.Record(10 * seed, WitnessedNetwork.Centre, rainAt(WitnessedNetwork.Centre.Moved(MovedM * east, MovedM * north)), network.End);
            var bare = network.With(log => log.Bare());
            List<Symptom> Seen(Func<RainLog, RainLog> fault) => RaisedSlowly(network.With(fault), reviews.Where(time => time > drift.From));

            return new Trial(
                InTime(network, Symptom.GaugeBlocked, (sound, period) => sound.With(log => log.BlockedIn(period))),
                InTime(network, Symptom.SensorDead, (sound, period) => sound.With(log => log.DeadIn(period))),
                InTime(network, Symptom.SensorDead, (sound, period) => sound.With(log => log.Bare().DeadIn(period))),
                InTime(network, Symptom.SensorDead, (sound, period) => sound.With(log => log.Bare().DeadIn(period)).WithNeighbour(1, log => log.DeadIn(period))),
                Raised(Times(network, start, TimeSpan.FromMinutes(1)).Select(network.LatestRainAt)).Count,
                Raised(Times(network, start, TimeSpan.FromMinutes(1)).Select(bare.LatestRainAt)).Count,
                Math.Max(RaisedSlowly(network, reviews).Count, RaisedSlowly(bare, reviews).Count),
                Seen(log => log.SensorDrifted(drift, 0.7)),
                Seen(log => log.GaugeDrifted(drift, 0.7)),
                Seen(log => log.Bare().SensorDrifted(drift, 0.6)),
                Seen(log => log.Bare().ContinuedAs(elsewhere, drift.From)));
        }
    }
}
