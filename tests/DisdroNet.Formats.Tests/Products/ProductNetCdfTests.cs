using System.IO.Compression;
using System.Text.Json.Nodes;
using DisdroNet.Core;
using DisdroNet.Formats.Products;

namespace DisdroNet.Formats.Tests.Products;

public sealed class ProductNetCdfTests
{
    private const string Python = "/usr/bin/python3";

    private static readonly ProductSet Sample = SampleProducts.Calibrated;

    [Fact]
    public async Task Xarray_finds_the_times_units_values_and_calibrations()
    {
        var expected = ProductsDocument.Of(Sample);

        var file = await OpenWithXarrayAsync(Sample with { Station = Sample.Station with { Attribution = new() { License = "CC-BY-4.0" } } }, "netcdf4");

        Assert.Equal(expected.Time.Select(time => $"{time:s}"), Values<string>(file, "time"));
        Assert.Equal(["2025-06-01T00:00:00", "2025-06-01T00:01:00"], Values<string>(file, "time_bounds").Take(2));
        Assert.Equal("mm h-1", (string?)file["variables"]!["R"]!["units"]);
        Assert.All(expected.Variables, variable =>
        {
            Assert.Equal(variable.Value.Units, (string?)file["variables"]![variable.Key]!["units"]);
            Assert.Equal(variable.Value.Values, Values<double?>(file, variable.Key));
        });
        Assert.Equal(
            expected.DropNumberConcentration!.SelectMany(step => step?.Select(value => (float?)value) ?? new float?[expected.DiameterEdgesMm.Count - 1]),
            Values<float?>(file, "drop_number_concentration"));
        Assert.Equal(expected.State, Meanings(file, "state"));
        Assert.Equal(expected.Verdict, Meanings(file, "verdict"));
        Assert.Equal(("time: sum", "time: mean"), ((string?)file["variables"]!["P"]!["cell_methods"], (string?)file["variables"]!["R"]!["cell_methods"]));
        AssertSite(file);
        AssertCalibrations(file);
    }

    [Fact]
    public async Task A_second_reader_opens_a_file_with_no_calibration_and_no_position()
    {
        var products = SampleProducts.AsReported();

        var file = await OpenWithXarrayAsync(products, "scipy");

        Assert.Equal(products.Steps.Select(ProductVariable.Named("R")!.Of), Values<double?>(file, "R"));
        Assert.Equal(["as-reported"], Meanings(file, "verdict").Distinct());
        Assert.Null(file["variables"]!["calibration_a"]);
        Assert.Null(file["attributes"]!["featureType"]);
    }

    [Fact]
    public async Task No_steps_are_refused_before_a_byte_is_written()
    {
        using var output = new MemoryStream();

        await Assert.ThrowsAsync<BadInputException>(
            () => ProductNetCdf.WriteAsync(output, Sample with { Steps = [] }, TestContext.Current.CancellationToken));

        Assert.Equal(0, output.Length);
    }

    private static void AssertSite(JsonNode file)
    {
        Assert.Equal(Sample.Station.Name, (string?)file["attributes"]!["station_name"]);
        Assert.Equal("CC-BY-4.0", (string?)file["attributes"]!["license"]);
        Assert.Equal("timeSeries", (string?)file["attributes"]!["featureType"]);
        Assert.Equal([Sample.Station.Id], Values<string>(file, "station"));
        Assert.Equal([-32.13], Values<double>(file, "latitude"));
        Assert.Contains("diameter_bin_width", file["coordinates"]!.AsArray().Select(name => (string?)name));
    }

    private static void AssertCalibrations(JsonNode file)
    {
        var first = Sample.Timeline[0].Result;
        Assert.Equal(["2025-06-01T03:00:00", "2025-06-01T04:00:00"], Values<string>(file, "calibration_end"));
        Assert.Equal(["physical", "lane2014"], Meanings(file, "calibration_method"));
        Assert.Equal(["calibrated", "insufficient"], Meanings(file, "calibration_verdict"));
        Assert.Equal([first.Law?.Gamma, null], Values<double?>(file, "calibration_gamma"));
        Assert.Equal(
            [.. first.Curve!.Points.Select(point => point.HighM * 1000), .. new double?[first.Curve.Points.Count]],
            Values<double?>(file, "calibration_diameter_high"));
    }

    internal static List<T?> Values<T>(JsonNode file, string name) =>
        [.. file["variables"]![name]!["values"]!.AsArray().Select(value => value is null ? default : value.GetValue<T>())];

    private static IEnumerable<string> Meanings(JsonNode file, string name) =>
        Values<int>(file, name).Select(code => ((string)file["variables"]![name]!["meanings"]!).Split(' ')[code]);

    private static Task<JsonNode> OpenWithXarrayAsync(ProductSet products, string engine) => OpenWithXarrayAsync(output => ProductNetCdf.WriteAsync(output, products), engine);

    internal static async Task<JsonNode> OpenWithXarrayAsync(Func<Stream, Task> write, string engine)
    {
        const string probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ['xarray', 'netCDF4', 'scipy'])))";
        Assert.SkipUnless(
            File.Exists(Python) && (await ChildProcess.RunAsync(Python, ["-c", probe])).ExitCode == 0,
            "Debian's python3-xarray, python3-netcdf4 and python3-scipy are not on this machine.");

        // A compressing stream cannot seek, as the body of a reply cannot.
        using var packed = new MemoryStream();
        await using (var unseekable = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            await write(unseekable);
        }

        using var scratch = new ScratchFolder();
        await using (var file = File.Create(scratch.PathOf("products.nc")))
        await using (var unpacked = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress))
        {
            await unpacked.CopyToAsync(file);
        }

        var script = Repository.PathOf("tests/DisdroNet.Formats.Tests/Products/describe_netcdf.py");
        return JsonNode.Parse((await ChildProcess.RunAsync(Python, [script, scratch.PathOf("products.nc"), engine])).EnsureSuccess().Output)!;
    }
}
