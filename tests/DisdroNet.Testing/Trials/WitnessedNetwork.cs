using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Witnesses;

namespace DisdroNet.Testing.Trials;

/// <summary>
/// The logs of a simulated field station and three neighbours around it: one with a gauge, one bare, and one bare and uncalibrated.
/// Faults are written into the logs afterwards, so that one simulation serves many.
/// </summary>
public sealed record WitnessedNetwork(RainLog Station, IReadOnlyList<RainLog> Neighbours)
{
    public static GeoPoint Centre { get; } = new(47, 8);

    public DateTime End => Station.SensorUntil!.Value;

    /// <param name="spacingM">The neighbours stand from 0.7 to 1.3 times as far away.</param>
    public static WitnessedNetwork Simulate(int seed, Func<GeoPoint, IRainfall> rainAt, double spacingM, double depthM)
    {
        var random = new Random(seed);
        var end = (StationModel.Field(seed) with { Rainfall = rainAt(Centre) }).TimeOfDepth(depthM).Ceiling(TimeSpan.FromHours(1));
        var neighbours = Enumerable.Range(1, 3).Select(i =>
        {
            var (distanceM, (north, east)) = (spacingM * (0.7 + 0.6 * random.NextDouble()), double.SinCosPi(2 * (i + random.NextDouble()) / 3));
            var place = Centre.Moved(distanceM * east, distanceM * north);
            var log = Record(10 * seed + i, place, rainAt(place), end);
            return i == 1 ? log : i == 2 ? log.Bare() : log.Bare() with { Law = null };
        });
        return new WitnessedNetwork(Record(10 * seed, Centre, rainAt(Centre), end), [.. neighbours]);
    }

    /// <summary>A station with a gauge, whose calibration is some 5% off in size.</summary>
    public static RainLog Record(int seed, GeoPoint place, IRainfall rain, DateTime end)
    {
        var field = StationModel.Field(seed);
        var station = field.Station with { Latitude = place.Latitude, Longitude = place.Longitude };
        var (simulator, law) = (new StationSimulator(field with { Station = station, Rainfall = rain, Laser = null }), field.TrueLawAt(end)!.Value);
        List<WetStep> steps = [];
        for (var time = field.Start; time < end; time = time.AddHours(1))
        {
            steps.AddRange(WetStep.AllOf(simulator.Advance(time.AddHours(1))));
        }

        return new RainLog(station, steps.ToArray(), field.Start)
        {
            SensorUntil = end,
            GaugeUntil = end,
            Law = law with { A = law.A * Math.Exp(0.15 * Chance.Of(seed, "calibration").Normal) },
        };
    }

    /// <summary>The start of the step in which the station's gauge reaches a depth.</summary>
    public DateTime TimeOfDepth(double depthM) => Station.Steps.ToArray().First(step => (depthM -= step.Tips * Station.Station.Gauge!.TipDepthM) <= 0).Time;

    public double DepthIn(Period period) => Station.Steps.Within(period).ToArray().Sum(step => step.Tips) * Station.Station.Gauge!.TipDepthM;

    public WitnessedNetwork With(Func<RainLog, RainLog> change) => this with { Station = change(Station) };

    public WitnessedNetwork WithNeighbour(int index, Func<RainLog, RainLog> change) =>
        this with { Neighbours = [.. Neighbours.Select((log, i) => i == index ? change(log) : log)] };

    public IReadOnlyList<Judgement> LatestRainAt(DateTime now) => At(now, Neighbourhood.LatestWetHours).JudgeLatestRain();

    public IReadOnlyList<Judgement> RecordAt(DateTime now) => At(now, int.MaxValue).JudgeRecord();

    private Neighbourhood At(DateTime now, int wetHours) => new(Station.Until(now, wetHours), Neighbours.Select(log => log.Until(now, wetHours)));
}

/// <summary>What can happen to a station, as its log would show it.</summary>
public static class LogFaults
{
    public static RainLog Bare(this RainLog log) => log with { Station = log.Station with { Gauge = null }, GaugeUntil = null };

    public static RainLog BlockedIn(this RainLog log, Period period) => log.Changed(period, step => step with { Tips = 0 });

    public static RainLog DeadIn(this RainLog log, Period period) => log.Changed(period, step => step with { Drops = 0, Signal = 0 });

    public static RainLog OfflineFrom(this RainLog log, DateTime time) => log.Until(time, int.MaxValue);

    /// <summary>The sensor comes to read so many times the water, evenly over the period, and stays so.</summary>
    public static RainLog SensorDrifted(this RainLog log, Period period, double factor) => log.Changed(period with { To = DateTime.MaxValue }, step =>
        step with { Signal = (float)(step.Signal * Math.Pow(factor, Math.Min(1, (step.Time - period.From) / period.Duration))) });

    public static RainLog GaugeDrifted(this RainLog log, Period period, double factor) => log.Changed(period with { To = DateTime.MaxValue }, step => step with
    {
        Tips = 0,
        TotalsM = (float)(step.Tips * log.Station.Gauge!.TipDepthM * Math.Pow(factor, Math.Min(1, (step.Time - period.From) / period.Duration))),
    });

    public static RainLog ContinuedAs(this RainLog log, RainLog other, DateTime time) => log with
    {
        Steps = (WetStep[])[.. log.Steps.Within(Period.Always with { To = time }).Span, .. other.Steps.Within(Period.Always with { From = time }).Span],
    };

    public static RainLog Changed(this RainLog log, Period period, Func<WetStep, WetStep> change) => log with
    {
        Steps = log.Steps.ToArray().Select(step => period.Contains(step.Time) ? change(step) : step)
            .Where(step => step.Tips + step.TotalsM + step.Drops > 0).ToArray(),
    };

    internal static RainLog Until(this RainLog log, DateTime now, int wetHours)
    {
        var (steps, from) = (log.Steps.Within(Period.Always with { To = now }), now);
        for (var hours = 0; hours < wetHours && steps.Span.CountBefore(from) is > 0 and var earlier; hours++)
        {
            from = steps.Span[earlier - 1].Time.Floor(TimeSpan.FromHours(1));
        }

        return log with
        {
            Steps = steps.Within(new Period(from, now)),
            From = steps.Span.CountBefore(from) > 0 ? from : log.From,
            SensorUntil = log.SensorUntil > now ? now : log.SensorUntil,
            GaugeUntil = log.GaugeUntil > now ? now : log.GaugeUntil,
        };
    }
}
