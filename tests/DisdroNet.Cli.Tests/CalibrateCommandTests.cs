using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Tests;

public sealed class CalibrateCommandTests : IDisposable
{
    private static readonly StationModel Model = StationModel.Field(seed: 7);
    private static readonly Observations Rain = Model.Observe(20e-3);
    private static readonly StationDocument Settings = StationDocument.From(Model.Station) with { Id = "roof", Latitude = 45, Longitude = 7 };

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_json_has_the_fields_of_the_contract()
    {
        var result = await JsonOfAsync(Write(Settings, Rain));

        var curve = result["curve"]!.AsArray().Select(point => (Size: (double)point!["diameterMm"]!, Low: (double)point["lowMm"]!, High: (double)point["highMm"]!)).ToList();
        Assert.Equal(("physical", "calibrated"), ((string)result["method"]!, (string)result["verdict"]!));
        Assert.Equal(Model.TrueLawAt(Model.Start)!.Value.Gamma, (double)result["gamma"]!, 0.05);
        Assert.True(curve is { Count: >= 40 } and [{ Size: <= 0.3 }, .., { Size: >= 6 }]);
        Assert.All(curve, point => Assert.InRange(point.Size, point.Low, point.High));
    }

    [Fact]
    public async Task A_station_with_no_rain_gets_a_reason_and_no_numbers()
    {
        var result = await JsonOfAsync(Write(Settings, Observations.None));

        Assert.Equal("insufficient", (string)result["verdict"]!);
        Assert.NotEmpty(result["reasons"]!.AsArray());
        Assert.Empty(result["curve"]!.AsArray());
        Assert.Null(result["a"]);
    }

    [Fact]
    public async Task The_report_names_the_verdict_and_the_band()
    {
        var run = await ChildProcess.DisdronetAsync("calibrate", Write(Settings, Rain), "--method", "Lane2014", "--estimator", "appendix-a");

        Assert.StartsWith("roof: weak (lane2014)", run.EnsureSuccess().Output, StringComparison.Ordinal);
        Assert.Matches(@"1\.00 mm +0\.\d+ to 1\.\d+ mm", run.Output);
    }

    [Fact]
    public async Task A_borrowed_gauge_comes_from_the_folder_beside()
    {
        var borrower = Write(Settings with { Id = "yard", Latitude = 45.001, Gauge = null, GaugeFrom = "roof" }, new Observations { Peaks = Rain.Peaks });
        var alone = await ChildProcess.DisdronetAsync("calibrate", borrower);

        Write(Settings, Rain);

        Assert.Equal(1, alone.ExitCode);
        Assert.Contains(scratch.PathOf("roof"), alone.Error, StringComparison.Ordinal);
        Assert.InRange((double)(await JsonOfAsync(borrower))["rainMm"]!, 15, 21);
    }

    [Theory]
    [InlineData(1, "There is no folder", "nowhere")]
    [InlineData(2, "physical, lane2014", "nowhere", "--method", "guess")]
    [InlineData(2, "--lambda needs --method lane2014", "nowhere", "--lambda", "1")]
    [InlineData(2, "must be a time", "nowhere", "--from", "noon")]
    public async Task A_mistake_gets_one_line_and_its_exit_code(int exitCode, string cause, params string[] arguments)
    {
        var run = await ChildProcess.DisdronetAsync(["calibrate", .. arguments]);

        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, Assert.Single(run.Error.Trim().Split('\n')), StringComparison.Ordinal);
    }

    private static async Task<JsonNode> JsonOfAsync(string folder) =>
        JsonNode.Parse((await ChildProcess.DisdronetAsync("calibrate", folder, "--json")).EnsureSuccess().Output)!;

    private string Write(StationDocument settings, Observations observations)
    {
        StationFolder.Write(scratch.PathOf(settings.Id), settings, observations);
        return scratch.PathOf(settings.Id);
    }
}
