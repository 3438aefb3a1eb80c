using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Witnesses;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Witnesses;

public class NeighbourhoodTests
{
    private static readonly RainField Field = new(new SyntheticRainfall(5), 5, WitnessedNetwork.Centre);
    private static readonly WitnessedNetwork Sound = WitnessedNetwork.Simulate(5, place => Field.At(place), spacingM: 400, depthM: 0.2);
    private static readonly Period Broken = Period.Always with { From = Sound.TimeOfDepth(0.02) };
    private static readonly DateTime Soon = Sound.TimeOfDepth(0.025);
    private static readonly Period Drift = new(Sound.TimeOfDepth(0.08), Sound.TimeOfDepth(0.11));

    [Fact]
    public void Sound_instruments_are_never_accused()
    {
        var times = Enumerable.Range(1, 100).Select(i => Sound.TimeOfDepth(i * 0.0019)).ToList();

        Assert.Empty(times.SelectMany(now => Found(Sound.LatestRainAt(now))));
        Assert.Empty(times.SelectMany(now => Found(Sound.With(log => log.Bare() with { Law = null }).LatestRainAt(now))));
        Assert.Empty(Found(Sound.RecordAt(Sound.End)));
        Assert.Empty(Found(Sound.With(log => log.Bare()).RecordAt(Sound.End)));
    }

    [Fact]
    public void A_blocked_gauge_is_found_within_5_mm_and_is_cleared_by_rain_in_it()
    {
        var network = Sound.With(log => log.BlockedIn(Broken with { To = Soon }));

        var found = Assert.Single(network.LatestRainAt(Soon), judgement => judgement.Period is not null);

        Assert.Equal(Symptom.GaugeBlocked, found.Symptom);
        Assert.Contains(Sound.Neighbours[0].Station.Id, found.Detail, StringComparison.Ordinal);
        Assert.Contains(new Judgement(Symptom.GaugeBlocked), network.LatestRainAt(Sound.TimeOfDepth(0.027)));
    }

    [Fact]
    public void A_dead_sensor_is_found_with_a_gauge_or_without_and_with_a_neighbour_out()
    {
        var dead = Sound.With(log => log.DeadIn(Broken));
        var bare = dead.With(log => log.Bare() with { Law = null });

        Assert.All(
            [dead, bare, bare.WithNeighbour(0, log => log.DeadIn(Broken)), bare.WithNeighbour(1, log => log.OfflineFrom(Broken.From))],
            network => Assert.Equal([Symptom.SensorDead], Found(network.LatestRainAt(Soon))));
    }

    [Fact]
    public void One_neighbour_alone_accuses_no_one()
    {
        var network = Sound.With(log => log.Bare().DeadIn(Broken)).WithNeighbour(0, log => log.DeadIn(Broken)).WithNeighbour(1, log => log.DeadIn(Broken));

        Assert.Empty(Found(network.LatestRainAt(Soon)));
    }

    [Fact]
    public void Dry_neighbours_lay_the_blame_on_the_instrument_that_reports_rain()
    {
        var drought = Broken with { From = Broken.From.AddMinutes(-30) };
        var dry = Sound with { Neighbours = [.. Sound.Neighbours.Select(log => log.DeadIn(drought).BlockedIn(drought))] };

        Assert.Equal([Symptom.FalseDrops], Found(dry.With(log => log.BlockedIn(Broken)).LatestRainAt(Soon)));
        Assert.Equal([Symptom.FalseTips], Found(dry.With(log => log.DeadIn(Broken)).LatestRainAt(Soon)));
    }

    [Fact]
    public void Late_data_an_absence_an_exclusion_or_a_neighbours_frost_accuse_no_one()
    {
        var (blocked, dead) = (Sound.With(log => log.BlockedIn(Broken)), Sound.With(log => log.Bare().DeadIn(Broken)));
        WeatherSample[] cold = [.. Enumerable.Range(0, 48).Select(hour => new WeatherSample(Broken.From.AddHours(hour), null, 0))];

        Assert.All(
            [
                blocked.With(log => log with { GaugeUntil = Broken.From }),
                dead.With(log => log with { SensorUntil = Broken.From }),
                dead.With(log => log with { InTouchSince = Soon }),
                blocked.With(log => log with { Station = log.Station with { Exclusions = [Broken] } }),
                blocked.WithNeighbour(2, log => log with { Frost = RainLog.FrostIn(cold) }),
            ],
            network => Assert.Empty(Found(network.LatestRainAt(Soon))));
    }

    [Fact]
    public void Snow_that_melts_in_every_gauge_accuses_no_one_without_a_thermometer()
    {
        var melting = new WitnessedNetwork(Sound.Station.DeadIn(Broken), [.. Sound.Neighbours.Select(log => log.DeadIn(Broken))]);

        Assert.Empty(Found(melting.LatestRainAt(Soon)));
    }

    [Fact]
    public void A_gauge_that_logs_hourly_totals_is_not_taken_for_blocked()
    {
        var totals = Sound.Station.Steps.Slots(TimeSpan.FromHours(1))
            .Select(hour => new WetStep(hour.Start.AddHours(1) - WetStep.Length) { Tips = hour.Records.ToArray().Sum(step => step.Tips) });
        var network = Sound.With(log => log with { Steps = log.BlockedIn(Period.Always).Steps.ToArray().Concat(totals).OrderBy(step => step.Time).ToArray() });

        Assert.Empty(Enumerable.Range(1, 100).SelectMany(i => Found(network.LatestRainAt(Sound.TimeOfDepth(i * 0.0019)))));
    }

    [Fact]
    public void The_neighbours_say_which_of_two_instruments_has_drifted()
    {
        Assert.Equal([Symptom.SensorDrift], Found(Sound.With(log => log.SensorDrifted(Drift, 1.6)).RecordAt(Sound.End)));
        Assert.Equal([Symptom.GaugeDrift], Found(Sound.With(log => log.GaugeDrifted(Drift, 1 / 1.6)).RecordAt(Sound.End)));
    }

    [Fact]
    public void A_bare_sensor_is_blamed_for_its_own_drift_and_not_for_a_neighbours()
    {
        var bare = Sound.With(log => log.Bare());

        Assert.Equal([Symptom.SensorDrift], Found(bare.With(log => log.SensorDrifted(Drift, 0.5)).RecordAt(Sound.End)));
        Assert.Empty(Found(bare.WithNeighbour(1, log => log.SensorDrifted(Drift, 0.5)).RecordAt(Sound.End)));
    }

    [Fact]
    public void A_sensor_that_was_carried_off_no_longer_keeps_time()
    {
        var elsewhere = WitnessedNetwork.Record(50, WitnessedNetwork.Centre, Field.At(WitnessedNetwork.Centre.Moved(4000, 1000)), Sound.End);

        Assert.Contains(Symptom.SensorMoved, Found(Sound.With(log => log.Bare().ContinuedAs(elsewhere, Drift.From)).RecordAt(Sound.End)));
    }

    [Fact]
    public void A_total_or_a_spectrum_belongs_to_the_step_that_it_ends_and_strays_are_left_out()
    {
        var noon = new DateTime(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);
        var step = Assert.Single(WetStep.AllOf(new Observations
        {
            Tips = new[] { new Tip(noon) { DepthM = 0.5e-3, Interval = TimeSpan.FromMinutes(5) } },
            Spectra = new[] { new Spectrum(noon, [new SizeClass(0.9e-3, 1.1e-3)], [40]) },
            Peaks = new[] { new Peak(noon.AddMinutes(3), 0.1f) },
        }));

        Assert.Equal((noon - WetStep.Length, 0.5e-3f, 40), (step.Time, step.TotalsM, step.Drops));
        Assert.Equal(0.04, step.Signal, 1e-6);
        Assert.Equal(Math.Log(1e-3), step.MeanLogAmplitude, 1e-5);
    }

    private static Symptom[] Found(IEnumerable<Judgement> judgements) => [.. judgements.Where(found => found.Period is not null).Select(found => found.Symptom)];
}
