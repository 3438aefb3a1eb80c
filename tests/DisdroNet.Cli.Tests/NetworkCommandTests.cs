using System.Text.Json.Nodes;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Cli.Tests;

public sealed class NetworkCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Network => scratch.PathOf("network");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_simulated_network_calibrates_to_its_truth_station_by_station_and_as_a_whole()
    {
        await RunAsync("simulate", "--out", Network, "--stations", "4", "--gauges", "2", "--side-km", "0.6", "--rain-mm", "20", "--no-laser", "--drip-test");
        var bare = Path.Join(Network, "bare-1");

        var json = await RunAsync("calibrate", bare + Path.DirectorySeparatorChar, "--network", Network, "--json");
        var whole = JsonNode.Parse(await RunAsync("network", Network, "--json"))!;
        var products = await RunAsync("products", bare, "--step", "1d", "--variables", "P");

        var result = CalibrationDocument.Parse(json).ToResult();
        Assert.Equal((Verdict.Calibrated, 1), (result.Verdict, TrueLaw.OfFolder(bare).ShareInBand(result.Curve!)));
        Assert.Equal(["gauged-1", "gauged-2"], result.Model!.Lenders);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(json), whole["stations"]![0]!["calibration"]));
        Assert.StartsWith("bare-", (string)whole["nextGaugeAt"]!, StringComparison.Ordinal);
        Assert.Contains("calibrated", products, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_report_names_a_gauge_that_is_still_blocked_suggests_peers_and_goes_on_past_a_broken_folder()
    {
        var network = new NetworkScenario(1, 0.025).WithPair(300).Add("bare", (0, 300), []);
        network.Add("blocked", (0, 0), change: model => model with { Faults = [new GaugeBlockage(network.Middle.PeriodOfDepths(0.015, 0.1))] });
        Write(network, "east", "west", "bare", "blocked");
        File.WriteAllText(Path.Join(Directory.CreateDirectory(Path.Join(Network, "broken")).FullName, "station.json"), "{");

        var run = await ChildProcess.DisdronetAsync("network", Network);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("'broken'", run.Error, StringComparison.Ordinal);
        Assert.All(
            ["its own gauge", "- blocked: gauge-blocked", "- bare: It has no reference. Name these as its peers: "],
            text => Assert.Contains(text, run.Output, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_peer_without_a_folder_is_named_and_stops_the_command_only_if_nothing_else_is_left()
    {
        var network = new NetworkScenario(2, 0.012).WithPair(300).Add("bare", (0, 0), ["east", "west"]);
        Write(network, "bare");
        var withNone = await ChildProcess.DisdronetAsync("calibrate", Path.Join(Network, "bare"));
        Write(network, "east");
        var withOne = (await ChildProcess.DisdronetAsync("calibrate", Path.Join(Network, "bare"))).EnsureSuccess();

        Assert.Equal(1, withNone.ExitCode);
        Assert.All([withNone, withOne], run => Assert.Contains(Path.Join(Network, "west"), run.Error, StringComparison.Ordinal));
        Assert.Contains("Scale from: the gauge of east", withOne.Output, StringComparison.Ordinal);
    }

    private static async Task<string> RunAsync(params string[] arguments) => (await ChildProcess.DisdronetAsync(arguments)).EnsureSuccess().Output;

    private void Write(NetworkScenario network, params string[] ids) => Array.ForEach(ids, id =>
        StationFolder.Write(Path.Join(Network, id), StationDocument.From(network.Stations[id].Station), network.Stations[id].Observations));
}
