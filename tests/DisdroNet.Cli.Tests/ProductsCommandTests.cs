using System.Globalization;
using System.Text.Json.Nodes;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Tests;

public sealed class ProductsCommandTests : IDisposable
{
    private static readonly StationModel Model = StationModel.Field(2);

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_folder_is_calibrated_and_its_steps_add_up_to_the_rain_that_fell()
    {
        var run = (await ChildProcess.DisdronetAsync("products", Folder(Model, 25), "--step", "5min")).EnsureSuccess();

        var rain = Rows(run).Where(row => row["state"] == "rain").ToList();
        Assert.InRange(Sum(rain, "P"), 24, 26);
        Assert.All(rain, row => Assert.Equal("calibrated", row["verdict"]));
        Assert.All(rain, row => Assert.True(Number(row["Dm_low"]) < Number(row["Dm"]) && Number(row["Dm"]) < Number(row["Dm_high"])));
    }

    [Fact]
    public async Task A_sensor_with_no_reference_gives_counts_and_a_reason_but_no_sizes()
    {
        var alone = Model with { Station = Model.Station with { Gauge = null }, Laser = null };

        var run = (await ChildProcess.DisdronetAsync("products", Folder(alone, 1))).EnsureSuccess();

        var wet = Rows(run).Where(row => row["state"] is not ("dry" or "missing")).ToList();
        Assert.True(Sum(wet, "N") > 0);
        Assert.All(wet, row => Assert.Equal(("uncalibrated", "", "", ""), (row["state"], row["R"], row["Dm"], row["ND_1.00-1.10"])));
        Assert.Contains("insufficient: no sizes are stated", run.Error);
    }

    [Fact]
    public async Task A_weak_saved_calibration_is_used_with_a_warning()
    {
        var run = (await ChildProcess.DisdronetAsync("products", Folder(Model, 3), "--calibration", Saved(sigma: 0.08))).EnsureSuccess();

        Assert.InRange(Sum(Rows(run), "P"), 2.7, 3.5);
        Assert.All(Rows(run), row => Assert.Equal("weak", row["verdict"]));
        Assert.Contains("is weak (±17%)", run.Error);
    }

    [Fact]
    public async Task A_saved_calibration_does_not_size_the_drops_of_the_next_sensor()
    {
        var swap = Model.TimeOfDepth(0.002).Floor(TimeSpan.FromMinutes(1));
        var folder = Folder(Model with { Station = Model.Station with { SensorSwaps = [swap] } }, 3);

        var run = (await ChildProcess.DisdronetAsync("products", folder, "--calibration", Saved(0.01, new Period(Model.Start, swap)))).EnsureSuccess();

        var states = Rows(run).Where(row => row["N"] != "0").ToLookup(row => string.CompareOrdinal(row["start"], $"{swap:s}") >= 0, row => row["state"]);
        Assert.Equal(["rain"], states[false].Distinct());
        Assert.Equal(["uncalibrated"], states[true].Distinct());
        Assert.Contains("sensor swap", run.Error);
    }

    [Fact]
    public async Task A_saved_calibration_of_spectra_does_not_size_peaks_and_says_so()
    {
        var run = (await ChildProcess.DisdronetAsync("products", Folder(Model, 1), "--calibration", Saved(0.01, fromSpectra: true))).EnsureSuccess();

        Assert.Equal(["uncalibrated"], Rows(run).Where(row => row["N"] != "0").Select(row => row["state"]).Distinct());
        Assert.Contains("The calibration is for spectra, and cannot size the station's peaks.", run.Error);
    }

    [Fact]
    public async Task Reported_sizes_give_chosen_variables_for_a_chosen_time()
    {
        var run = await ChildProcess.DisdronetAsync(
            "products", Folder(Model.WithClassSensor(), 3), "--as-reported", "--variables", "r, Dm", "--format", "JSON",
            "--step", "30s", "--from", "2025-06-01T02:30+02:00", "--to", "2025-06-01 00:31");

        var json = JsonNode.Parse(run.EnsureSuccess().Output)!;
        Assert.Equal(["2025-06-01T00:30:30Z", "2025-06-01T00:31:00Z"], json["time"]!.AsArray().Select(time => (string?)time));
        Assert.Equal(["R", "Dm"], json["variables"]!.AsObject().Select(variable => variable.Key));
        Assert.Equal("as-reported", (string?)json["verdict"]![0]);
    }

    [Fact]
    public async Task Events_the_z_r_relation_and_netcdf_come_from_the_same_steps()
    {
        string[] common = ["products", Folder(Model, 5), "--calibration", Saved(sigma: 0.01)];

        (await ChildProcess.DisdronetAsync([.. common, "--events", "--out", scratch.PathOf("events.json")])).EnsureSuccess();
        (await ChildProcess.DisdronetAsync([.. common, "--out", scratch.PathOf("steps.nc")])).EnsureSuccess();
        var relation = Assert.Single(Rows((await ChildProcess.DisdronetAsync([.. common, "--zr"])).EnsureSuccess()));

        var events = JsonNode.Parse(File.ReadAllText(scratch.PathOf("events.json")))!;
        Assert.InRange(events["events"]!.AsArray().Sum(rain => (double)rain!["values"]!["P"]!), 4.5, 5.7);
        Assert.Equal((double)events["zr"]!["b"]!, Number(relation["b"]));
        Assert.Equal("CDF\u0001"u8.ToArray(), File.ReadAllBytes(scratch.PathOf("steps.nc"))[..4]);
    }

    [Fact]
    public async Task A_folder_of_stations_gives_one_table_with_radar_variables_and_leaves_out_one_with_no_sensor()
    {
        var (model, network) = (Model.WithClassSensor(), scratch.PathOf("network"));
        var (settings, rain) = (StationDocument.From(model.Station), model.Observe(0.002));
        StationFolder.Write(Path.Combine(network, "1"), settings with { Id = "east" }, rain);
        StationFolder.Write(Path.Combine(network, "2"), settings with { Id = "gauge" }, rain with { Spectra = default });
        StationFolder.Write(Path.Combine(network, "3"), settings with { Id = "west" }, rain);

        var run = (await ChildProcess.DisdronetAsync("products", network, "--as-reported", "--radar-ghz", "2,8", "--temperature-c", "-5", "--canting-deg", "0")).EnsureSuccess();

        var wet = Rows(run).Where(row => row["state"] == "rain").ToList();
        Assert.Equal(["east", "west"], wet.Select(row => row["station"]).Distinct());
        Assert.All(wet, row => Assert.InRange(Number(row["DBZH"]) - Number(row["Z"]), -0.1, 1));
        Assert.All(wet, row => Assert.Equal(("-5", "2.8", false), (row["T_water"], row["radar_ghz"], row.ContainsKey("DBZH_low"))));
        Assert.Contains("has no peaks and no spectra", run.Error);
    }

    [Fact]
    public async Task The_radar_fits_come_with_the_bias_of_a_radar_that_the_station_keeps_out_of_its_calibration()
    {
        var model = Model with { Station = Model.Station with { Radar = new() { Calibrates = false } }, Radar = new RadarBehaviour { BiasDb = -4.5 } };

        var run = (await ChildProcess.DisdronetAsync("products", Folder(model, 10), "--calibration", Saved(0.01), "--radar-band", "s", "--radar-fits")).EnsureSuccess();

        Assert.Matches("""^station,relation,.*\n.*,R\(Z\),.*\n.*,R\(KDP\),.*\n.*,"R\(Z,ZDR\)",.*\n$""", run.Output);
        Assert.Contains("The radar reads -4.", run.Error);
    }

    [Theory]
    [InlineData("--radar-ghz 1", "from 2 to 100")]
    [InlineData("--canting-deg 5", "needs --radar-ghz")]
    [InlineData("--step 5s", "10s to 1d")]
    [InlineData("--step soon", "not 'soon'")]
    [InlineData("--step", "--step")]
    [InlineData("--from 01/06/2025", "must be a time")]
    [InlineData("--from 2025-06-02 --to 2025-06-01", "before --to")]
    [InlineData("--format xml", "csv, json, netcdf")]
    [InlineData("--variables R,rain", "no variable 'rain'")]
    [InlineData("--as-reported --method physical", "only one of")]
    [InlineData("--events --format netcdf", "csv or json")]
    public async Task Bad_usage_is_named_before_anything_is_read(string options, string cause)
    {
        var run = await ChildProcess.DisdronetAsync(["products", scratch.PathOf("absent"), .. options.Split(' ')]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    [Fact]
    public async Task Bad_input_is_named_and_the_stations_data_are_never_written_over()
    {
        var folder = Folder(Model, 0.3);
        var (peaks, notes) = (Path.Combine(folder, "peaks.csv"), scratch.Write("notes.json", "{}"));
        var before = File.ReadAllText(peaks);
        (string[] Options, string Cause)[] cases =
        [
            (["--as-reported"], "has peaks"),
            (["--calibration", notes], "notes.json: This is not a calibration result. --calibration takes"),
            (["--from", "2026-01-01"], "outside the time asked for"),
            (["--out", peaks], "the station's own data"),
        ];

        foreach (var (options, cause) in cases)
        {
            var run = await ChildProcess.DisdronetAsync(["products", folder, .. options]);
            Assert.Equal((1, ""), (run.ExitCode, run.Output));
            Assert.Contains(cause, run.Error);
        }

        Assert.Equal(before, File.ReadAllText(peaks));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Sum(IEnumerable<Dictionary<string, string>> rows, string column) =>
        rows.Where(row => row[column] != "").Sum(row => Number(row[column]));

    private static List<Dictionary<string, string>> Rows(ProcessResult run)
    {
        var lines = run.Output.TrimEnd('\n').Split('\n').Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())];
    }

    private string Folder(StationModel model, double depthMm)
    {
        StationFolder.Write(scratch.PathOf("station"), StationDocument.From(model.Station), model.Observe(depthMm / 1000));
        return scratch.PathOf("station");
    }

    /// <summary>The true law as a saved result, with an error that moves all sizes together.</summary>
    private string Saved(double sigma, Period? span = null, bool? fromSpectra = null)
    {
        var (law, sizes) = (Model.TrueLawAt(Model.Start)!.Value, CalibrationCurve.StandardDiametersM);
        var curve = CalibrationCurve.FromErrorModes([.. sizes.Select(law.AmplitudeOf)], sizes, [[.. sizes.Select(_ => sigma)]]);
        var result = new CalibrationResult(CalibrationMethod.Physical) { Curve = curve, Law = law, Span = span, FromSpectra = fromSpectra };
        return scratch.Write("saved.json", CalibrationDocument.Of(result).ToJson());
    }
}
