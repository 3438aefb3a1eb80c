using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Formats.Products;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Pooling;

public class PeerTests
{
    private const double DepthM = 0.04;

    private static readonly string[] Pair = ["east", "west"];

    [Theory]
    [InlineData(1, NetworkWeather.Showers)]
    [InlineData(2, NetworkWeather.SeparateStorms)]
    [InlineData(3, NetworkWeather.DriftingStorm)]
    public void A_bare_sensor_between_two_gauged_ones_is_calibrated_and_traces_back_to_their_gauges(int seed, NetworkWeather weather)
    {
        var trial = new NetworkScenario(seed, DepthM, weather: weather).WithPair(500).Add("bare", (0, 0), Pair).Run("bare");

        Assert.Equal(Verdict.Calibrated, trial.Result.Verdict);
        Assert.InRange(trial.SizeError, 0, 0.05);
        Assert.Equal(1, trial.Truth.ShareInBand(trial.Result.Curve!));
        Assert.Empty(trial.Result.Flags);
        Assert.Equal(Pair, trial.Result.Sources.Where(source => source.Kind == ScaleKind.Gauge).Select(source => source.Path.Single()).Order());
        Assert.Equal(1, trial.Result.Sources.Sum(source => source.Share), 1e-9);
        Assert.InRange(trial.Result.RainDepthM, 0.7 * DepthM, 1.3 * DepthM);
    }

    [Fact]
    public void More_drops_at_one_site_are_not_taken_for_larger_ones()
    {
        var trial = Network().Add("bare", (0, 0), Pair, lasting: (1.3, 1)).Run("bare");

        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void The_band_widens_with_the_distance_and_with_less_rain()
    {
        static double HalfWidth(double distanceM, double depthM) =>
            new NetworkScenario(4, depthM).WithPair(distanceM).Add("bare", (0, 0), Pair).Run("bare").Result.Curve!.WidestHalfWidth;

        var near = HalfWidth(300, DepthM);

        Assert.InRange(HalfWidth(4000, DepthM), CalibrationResult.CalibratedHalfWidth, 1);
        Assert.InRange(HalfWidth(300, 0.008), 1.1 * near, 1);
    }

    [Fact]
    public void An_error_that_the_peers_share_does_not_average_out()
    {
        var loose = NetworkScenario.Stating(station => station with { Gauge = station.Gauge! with { ScaleUncertainty = 0.15 } });
        var network = new NetworkScenario(5, 0.02).WithPair(20, loose).Add("north", (0, 20), change: loose).Add("south", (0, -20), change: loose);

        var bare = network.Add("bare", (0, 0), [.. Pair, "north", "south"]).Run("bare").Result;

        Assert.InRange(bare.Curve!.NarrowestHalfWidth / network.Run("east").Result.Curve!.NarrowestHalfWidth, 0.75, 1);
    }

    [Fact]
    public void Bare_sensors_never_confirm_each_other_and_a_chain_widens_with_each_link()
    {
        var network = new NetworkScenario(6, 0.03).Add("a", (300, 0), ["b"]).Add("b", (600, 0), ["a", "c"]).Add("c", (900, 0), ["b"]);
        Assert.All("abc", id => Assert.Equal(Verdict.Insufficient, network.Run($"{id}").Result.Verdict));
        Assert.Contains(network.Run("a").Result.Reasons, reason => reason.StartsWith("Peer 'b' has no calibration", StringComparison.Ordinal));

        network.Add("gauged", (0, 0)).Stations.Restate("a", station => station with { Peers = ["b", "gauged"] });

        var chain = ((string[])["gauged", "a", "b", "c"]).Select(id => network.Run(id).Result).ToList();
        Assert.All(chain.Zip(chain.Skip(1)), link => Assert.True(link.Second.Curve!.NarrowestHalfWidth > link.First.Curve!.NarrowestHalfWidth));
        Assert.Equal(["b", "a", "gauged"], Assert.Single(chain[3].Sources).Path);
        Assert.Equal(["gauged"], Assert.Single(chain[1].Sources).Path);
    }

    [Fact]
    public void A_station_gains_nothing_from_a_peer_that_leans_on_it()
    {
        var network = new NetworkScenario(7, 0.015).Add("gauged", (0, 0), change: NetworkScenario.Stating(station => station with
        {
            Peers = ["bare"],
            Gauge = station.Gauge! with { ScaleUncertainty = 0.2 },
        })).Add("bare", (10, 0), ["gauged"]);

        var result = network.Run("gauged").Result;

        Assert.Equal(network.RunAlone("gauged").Result.Curve!.Points, result.Curve!.Points);
        Assert.Equal("takes its own scale from this station", Assert.Single(result.Peers).Unused);
    }

    [Fact]
    public void Peers_are_one_more_reference_and_show_up_a_wrong_gauge()
    {
        StationModel Own(StationModel model, double scale) => model with { Gauge = new() { Scale = scale }, Station = model.Station with { Peers = Pair } };
        var network = Network(100).Add("sound", (0, 0), change: model => Own(model, 1)).Add("wrong", (0, 0), change: model => Own(model, 0.6));

        var (sound, wrong) = (network.Run("sound"), network.Run("wrong"));

        Assert.True(sound.Result.Curve!.WidestHalfWidth < network.RunAlone("sound").Result.Curve!.WidestHalfWidth);
        Assert.Equal(3, sound.Result.Sources.Count);
        Assert.True(network.RunAlone("wrong").IsConfidentAndWrong);
        Assert.Equal(FlagKind.PeersDisagree, Assert.Single(wrong.Result.Flags).Kind);
        Assert.Equal(1, wrong.Truth.ShareInBand(wrong.Result.Curve!));
    }

    [Fact]
    public void Two_peers_that_disagree_widen_the_band_and_a_third_settles_it()
    {
        var network = new NetworkScenario(8, DepthM).WithPair(300, model => model.Station.Id == "east" ? model with { Gauge = new() { Scale = 0.6 } } : model);
        var ofTwo = network.Add("bare", (0, 0), [.. Pair, "north"]).Run("bare");
        var ofThree = network.Add("north", (0, 300)).Run("bare");

        Assert.Equal((Verdict.Weak, 1), (ofTwo.Result.Verdict, ofTwo.Truth.ShareInBand(ofTwo.Result.Curve!)));
        Assert.Equal("is not a station of this network", ofTwo.Result.Peers[2].Unused);
        Assert.Equal((Verdict.Calibrated, 1), (ofThree.Result.Verdict, ofThree.Truth.ShareInBand(ofThree.Result.Curve!)));
        Assert.Contains("'east'", Assert.Single(ofThree.Result.Flags).Detail, StringComparison.Ordinal);
    }

    [Fact]
    public void Peers_show_a_step_of_gain_and_an_outage()
    {
        var network = new NetworkScenario(9, 0.08).WithPair(200);
        var (step, outage) = (network.Middle.TimeOfDepth(0.04), network.Middle.PeriodOfDepths(0.01, 0.02));

        var trial = network.Add("bare", (0, 0), Pair, model => model with { Faults = [new GainChange(step, 1.6), new SensorOutage(outage)] }).Run("bare");

        Assert.True((trial with { Faults = [(FlagKind.GainStep, new Period(step, step))] }).FindsEveryFault);
        Assert.Contains(trial.Result.Flags, flag => flag.Kind == FlagKind.SensorOutage && flag.Period.Overlaps(outage));
        Assert.InRange(trial.SizeError, 0, 0.04);
    }

    [Fact]
    public void A_sensor_that_reports_false_peaks_all_the_time_gets_no_curve()
    {
        var result = Network().Add("bare", (0, 0), Pair, model => model with { Faults = [new FalsePeaks(Period.Always, RatePerS: 0.5)] }).Run("bare").Result;

        Assert.Equal(Verdict.Insufficient, result.Verdict);
    }

    [Fact]
    public void A_misstated_area_is_pointed_out_and_leaves_the_sizes_in_their_band()
    {
        var network = Network().Add("bare", (0, 0), Pair);
        network.Stations.Restate("bare", station => station with { Sensor = station.Sensor with { AreaM2 = station.Sensor.AreaM2 / 2 } });

        var trial = network.Run("bare");

        Assert.Equal(1, trial.Truth.ShareInBand(trial.Result.Curve!));
        Assert.Contains(trial.Result.Reasons, reason => reason.Contains("Check the stated areas", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sensor_in_the_wrong_time_zone_is_told_so()
    {
        var network = Network().Add("bare", (0, 0), Pair);
        var (station, sound) = network.Stations["bare"];
        network.Stations.Add(station, sound with { Peaks = Array.ConvertAll(sound.Peaks.ToArray(), peak => peak with { Time = peak.Time.AddHours(1) }) });

        var result = network.Run("bare").Result;

        Assert.Equal(Verdict.Insufficient, result.Verdict);
        Assert.Contains("Peer 'east' has the same rain 1 h earlier than this sensor. Check both clocks and time zones.", result.Reasons);
    }

    [Fact]
    public void Mangled_peaks_give_a_poor_verdict_or_a_right_one_and_never_an_exception()
    {
        var (network, random) = (new NetworkScenario(11, 0.02).WithPair(300).Add("bare", (0, 0), Pair), new Random(1));
        var (station, sound) = network.Stations["bare"];
        Func<Peak, Peak?>[] manglings =
        [
            peak => peak with { Time = peak.Time.AddMinutes(45) },
            peak => peak with { Time = peak.Time.AddHours(2) },
            peak => peak with { Time = peak.Time.AddDays(400) },
            peak => peak with { Amplitude = 0.01f },
            peak => peak with { Amplitude = 1 },
            peak => peak with { Amplitude = (float)(1 - random.NextDouble()) },
            peak => peak with { Amplitude = (float)Math.Exp(-12 * random.NextDouble()) },
            peak => peak with { Amplitude = Math.Min(1, 1e-5f / peak.Amplitude) },
            peak => peak with { Amplitude = Math.Min(peak.Amplitude, 1e-3f) },
            peak => peak.Amplitude > 0.02 ? peak : null,
            peak => random.Next(5) == 0 ? peak : null,
            peak => random.Next(2000) == 0 ? peak : null,
            peak => peak.Time.Minute < 10 ? peak : null,
        ];

        Assert.All(manglings, mangle =>
        {
            network.Stations.Add(station, sound with { Peaks = sound.Peaks.ToArray().Select(mangle).OfType<Peak>().ToArray() });
            Assert.False(network.Run("bare").IsConfidentAndWrong);
        });
    }

    [Fact]
    public void A_weak_rim_on_either_side_leaves_the_products_right()
    {
        static StationModel Rimmed(StationModel model) => model.With(Flaw.Rim).WithDripTest();

        var own = Network().Add("bare", (0, 0), Pair, Rimmed).RunProducts("bare");
        var ofPeers = new NetworkScenario(4, DepthM).WithPair(300, Rimmed).Add("bare", (0, 0), Pair).RunProducts("bare");

        Assert.All([own, ofPeers], trial => Assert.True(trial is { DmHolds: true, ZHolds: true, DepthHolds: true, DmError: > -0.04 and < 0.04 }));
    }

    [Fact]
    public void A_factory_calibrated_disdrometer_is_a_peer_as_it_is_once_it_states_how_good_it_is()
    {
        static StationModel Factory(StationModel model) => model with
        {
            Station = model.Station with { Gauge = null },
            Sensor = model.WithClassSensor().Sensor with { Response = new PowerLawResponse(new PowerLaw(Drop.VolumeOf(0.01), 1)) },
        };

        var network = new NetworkScenario(10, 0.03).Add("parsivel", (3, 0), change: Factory).Add("bare", (0, 0), ["parsivel"]);
        Assert.Equal(Verdict.Insufficient, network.Run("bare").Result.Verdict);

        Trial Trusting(double uncertainty)
        {
            network.Stations.Restate("parsivel", station => station with { Sensor = station.Sensor with { SizeUncertainty = uncertainty } });
            return network.Run("bare");
        }

        Assert.Equal(Verdict.Weak, Trusting(0.06).Result.Verdict);
        var trial = Trusting(0.02);
        Assert.Equal((Verdict.Calibrated, ScaleKind.Maker), (trial.Result.Verdict, Assert.Single(trial.Result.Sources).Kind));
        Assert.InRange(trial.SizeError, 0, 0.03);
    }

    [Fact]
    public void The_nearest_good_peers_are_suggested_and_their_band_is_foreseen()
    {
        PeerOffer[] offers = [new("far", 5000, 0.02), new("poor", 100, 0.5), new("east", 500, 0.03), new("west", 500, 0.04), new("beyond", 20_000, 0.01)];

        var found = new NetworkScenario(1, 0.1).WithPair(500).Add("bare", (0, 0), Pair).Run("bare").Result.Curve!.WidestHalfWidth;

        Assert.Equal(["east", "west", "far"], PeerChoice.Best(offers).Select(offer => offer.Id));
        Assert.InRange(PeerChoice.ExpectedHalfWidth(offers[2..4]) / found, 0.8, 1.25);
    }

    [Fact]
    public void The_bare_station_of_the_reference_data_is_good_to_three_percent()
    {
        var (folder, network) = (ReferenceData.PathOrSkip("network"), new StationsInMemory());
        foreach (var data in Directory.GetDirectories(folder).Select(StationFolder.Read))
        {
            network.Add(data.Document.ToStation(), data.Observations);
        }

        var trial = new Trial(network.Calibrate("bare"), TrueLaw.OfFolder(Path.Combine(folder, "bare")), []);

        Assert.Equal((Verdict.Calibrated, 1), (trial.Result.Verdict, trial.Truth.ShareInBand(trial.Result.Curve!)));
        Assert.InRange(trial.SizeError, 0, 0.03);
    }

    [Fact]
    public void A_real_parsivel_agrees_in_each_storm_with_the_one_that_is_its_peer()
    {
        var network = new StationsInMemory();
        foreach (var data in ((string[])["1", "2"]).Select(number => StationFolder.Read(ReferenceData.PathOrSkip($"real/zaragoza-parsivel-{number}"))))
        {
            network.Add(data.Document.ToStation() with { Gauge = null }, new Observations { Spectra = data.Observations.Spectra });
        }

        var (own, peer) = ("zaragoza-parsivel-2", "zaragoza-parsivel-1");
        network.Restate(own, station => station with { Peers = [peer] }).Restate(peer, station => station with { Sensor = station.Sensor with { SizeUncertainty = 0.02 } });
        RainTotals Totals(string id, IReadOnlyList<CalibrationEpoch> timeline, Period storm) =>
            RainTotals.Of(ProductCalculator.Compute(network[id].Station, network[id].Observations, timeline, storm, TimeSpan.FromMinutes(1)), storm.Duration);

        var (result, storms) = (network.Calibrate(own), network.RecentWindow(own).Stretches);

        Assert.Equal((Verdict.Calibrated, 2), (result.Verdict, storms.Count));
        Assert.All(storms, storm =>
        {
            var (found, stated) = (Totals(own, [new(Period.Always, result)], storm), Totals(peer, ProductSet.ReportedSizes, storm));
            Assert.InRange(stated.DmM.Value, found.DmM.Low, found.DmM.High);
            Assert.InRange(stated.DepthM.Value, found.DepthM.Low, found.DepthM.High);
        });
    }

    private static NetworkScenario Network(double distanceM = 300) => new NetworkScenario(4, DepthM).WithPair(distanceM);
}
