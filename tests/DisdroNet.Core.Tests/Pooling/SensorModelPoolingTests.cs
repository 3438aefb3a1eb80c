using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Pooling;

public class SensorModelPoolingTests
{
    private static readonly string[] Eight = [.. Enumerable.Range(0, 8).Select(i => $"{i}")];

    [Fact]
    public void Eight_sensors_of_one_model_know_their_shape_better_than_each_alone()
    {
        var networks = Enumerable.Range(1, 5).Select(Model).ToList();

        var alone = new TrialScore([.. networks.SelectMany(network => Eight.Select(network.RunAlone))]);
        var pooled = new TrialScore([.. networks.SelectMany(network => Eight.Select(network.Run))]);

        Assert.InRange(pooled.MedianError / alone.MedianError, 0, 0.6);
        Assert.InRange(pooled.Coverage, 0.9, 1);
        Assert.All(pooled.Trials, trial => Assert.True(trial.Result is { Model: { Fits: true, Lenders.Count: 7 }, Flags: [] }));
    }

    [Fact]
    public void A_sensor_of_another_shape_is_flagged_and_stands_alone_and_moves_no_other()
    {
        var network = Model(4);
        var before = network.Run("0").Result;

        var odd = network.Add("odd", (0, 500), change: model =>
            NetworkScenario.Named(model with { Sensor = model.Sensor with { Response = new PowerLawResponse(new(5e-7, 1.05)) } })).Run("odd");

        Assert.Equal((FlagKind.ModelMismatch, false), (Assert.Single(odd.Result.Flags).Kind, odd.Result.Model!.Fits));
        Assert.Equal(1, odd.Truth.ShareInBand(odd.Result.Curve!));
        Assert.Equal(before.Curve!.Points, network.Run("0").Result.Curve!.Points);
    }

    [Fact]
    public void A_new_sensor_starts_from_the_shape_of_its_model_in_any_letter_case()
    {
        var network = Model(5);
        var firstRain = new Period(network.Middle.Start, network.Middle.TimeOfDepth(0.005));
        network.Stations.Add(network.Stations["0"].Station, network.Stations["0"].Observations.Within(firstRain))
            .Restate("0", station => station with { Sensor = station.Sensor with { Model = "DISC" } });

        var (alone, pooled) = (network.RunAlone("0"), network.Run("0"));

        Assert.InRange(pooled.Result.Curve!.WidestHalfWidth, 0, 0.7 * alone.Result.Curve!.WidestHalfWidth);
        Assert.Equal(1, pooled.Truth.ShareInBand(pooled.Result.Curve));
    }

    [Fact]
    public void One_drip_test_serves_the_whole_model()
    {
        static StationModel Rimmed(StationModel model) => NetworkScenario.Named(model.With(Flaw.Rim)).WithDripTest();
        var network = new NetworkScenario(6, 0.02).Add("tested", (0, 0), change: Rimmed).Add("other", (500, 0), change: Rimmed);
        network.Stations.Restate("other", station => station with { Sensor = station.Sensor with { Spread = null } });

        var result = network.Run("other").Result;

        Assert.Equal(network.Stations["tested"].Station.Sensor.Spread!.Value, result.Spread!.Value, 0.02);
        Assert.True(result is { Model.LentSpread: true, Spread.Stated: false });
        Assert.DoesNotContain(result.Reasons, reason => reason.Contains("drip test", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sensor_that_is_the_only_one_of_its_model_gets_the_curve_that_it_has_alone()
    {
        var network = new NetworkScenario(7, 0.02).Add("only", (0, 0), change: NetworkScenario.OfMomentumModel);

        Assert.Equal(network.RunAlone("only").Result.Curve!.Points, network.Run("only").Result.Curve!.Points);
    }

    [Fact]
    public void A_pooled_result_is_saved_and_read_back_whole()
    {
        var network = new NetworkScenario(8, 0.02).WithPair(300, NetworkScenario.OfMomentumModel);
        network.Stations.Restate("east", station => station with { Peers = ["west"] });
        var json = CalibrationDocument.Of(network.Run("east").Result).ToJson();

        var read = CalibrationDocument.Parse(json).ToResult();

        Assert.Equal(json, CalibrationDocument.Of(read).ToJson());
        Assert.True(read is { Sources: [{ Path: [] }, { Path: ["west"], Kind: ScaleKind.Gauge }], Peers: [{ Id: "west", Weight: 1 }] });
        Assert.True(read is { Model.Lenders: ["west"], Evidence.LendsShape: true });
    }

    private static NetworkScenario Model(int seed) =>
        Eight.Index().Aggregate(new NetworkScenario(seed, 0.025), (network, id) => network.Add(id.Item, (400 * id.Index, 0), change: NetworkScenario.OfMomentumModel));
}
