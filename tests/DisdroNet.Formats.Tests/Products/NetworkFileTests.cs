using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Stations;
using DisdroNet.Formats.Products;
using Parquet;
using Parquet.Serialization;

namespace DisdroNet.Formats.Tests.Products;

public sealed class NetworkFileTests
{
    private static readonly ProductSet North = SampleProducts.Calibrated with
    {
        Station = SampleProducts.Calibrated.Station with { Id = "north", Attribution = new Attribution { Creator = "=Ana, Núñez", License = "CC-BY-4.0" } },
    };

    /// <summary>It starts an hour later, and has no position.</summary>
    private static readonly ProductSet South = North with { Station = SampleProducts.Model.Station with { Id = "south-2" }, Steps = [.. North.Steps.Skip(60)] };

    private static readonly ProductVariable Rate = ProductVariable.Named("R")!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private static IEnumerable<double?> Rates => North.Steps.Concat(South.Steps).Select(Rate.Of);

    [Fact]
    public async Task The_csv_has_each_stations_rows_and_says_in_each_where_it_comes_from()
    {
        var lines = Encoding.UTF8.GetString(await WriteAsync(ProductFormat.Csv, North, South)).TrimEnd('\n').Split('\n');

        using var own = new MemoryStream();
        await ProductCsv.WriteStepsAsync(own, North, Cancellation);
        Assert.Equal(1 + North.Steps.Count + South.Steps.Count, lines.Length);
        Assert.All(Encoding.UTF8.GetString(own.ToArray()).TrimEnd('\n').Split('\n').Zip(lines), pair => Assert.StartsWith(pair.First + ",", pair.Second, StringComparison.Ordinal));
        Assert.EndsWith(",calibration_method,calibration_a,calibration_gamma,radar_ghz,software,creator,institution,license", lines[0], StringComparison.Ordinal);
        var law = North.Timeline[0].Result.Law!.Value;
        Assert.EndsWith(
            string.Create(CultureInfo.InvariantCulture, $",physical,{law.A},{law.Gamma},,{Provenance.ThisRelease},\"'=Ana, Núñez\",,CC-BY-4.0"), lines[180], StringComparison.Ordinal);
        Assert.Contains(",lane2014,,,,DisdroNet", lines[181], StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_json_is_one_table_with_a_column_for_the_station()
    {
        var table = JsonSerializer.Deserialize<NetworkProductsDocument>(await WriteAsync(ProductFormat.Json, North, South), JsonSerializerOptions.Web)!;

        Assert.Equal([("north", North.Steps.Count), ("south-2", South.Steps.Count)], table.Station.CountBy(id => id).Select(count => (count.Key, count.Value)));
        Assert.Equal(Rates, table.Variables["R"].Values);
        Assert.Equal((North.Station.Attribution, 2), (table.Stations[0].Attribution, table.Stations[1].Calibrations.Count));
    }

    [Fact]
    public async Task The_parquet_file_has_the_table_in_several_groups_and_its_provenance()
    {
        var bytes = await WriteAsync(ProductFormat.Parquet, [.. Enumerable.Repeat(North, 70), South]);

        await using var reader = await ParquetReader.CreateAsync(new MemoryStream(bytes), cancellationToken: Cancellation);
        var anyCase = new ParquetOptions { PropertyNameCaseInsensitive = true };
        var rows = (await ParquetSerializer.DeserializeAsync<Row>(new MemoryStream(bytes), anyCase, cancellationToken: Cancellation)).Data;
        Assert.Equal(2, reader.RowGroupCount);
        Assert.Equal(Rates, rows.TakeLast(North.Steps.Count + South.Steps.Count).Select(row => row.R));
        Assert.Equal((South.Steps[^1].Period.To, "south-2"), (rows[^1].Time, rows[^1].Station));
        var provenance = JsonNode.Parse(reader.CustomMetadata["disdronet"])!;
        Assert.Equal((Provenance.ThisRelease, "mm h-1"), ((string)provenance["software"]!, (string)provenance["units"]!["R"]!));
        Assert.Equal("CC-BY-4.0", (string?)provenance["stations"]![0]!["attribution"]!["license"]);
    }

    [Fact]
    public async Task Xarray_opens_the_netcdf_file_with_a_station_dimension()
    {
        var file = await ProductNetCdfTests.OpenWithXarrayAsync(output => ProductFile.WriteNetworkAsync(output, ProductFormat.NetCdf, Feeds(North, South), Cancellation), "netcdf4");

        Assert.Equal("""["station","time","diameter_bin_center"]""", file["variables"]!["drop_number_concentration"]!["dims"]!.ToJsonString());
        Assert.Equal(["north", "south-2"], ProductNetCdfTests.Values<string>(file, "station"));
        Assert.Equal([.. North.Steps.Select(Rate.Of), .. new double?[60], .. South.Steps.Select(Rate.Of)], ProductNetCdfTests.Values<double?>(file, "R"));
        Assert.Equal([North.Station.Latitude, null], ProductNetCdfTests.Values<double?>(file, "latitude"));
        Assert.Equal(["=Ana, Núñez", ""], ProductNetCdfTests.Values<string>(file, "creator_name"));
        Assert.Equal(["north", "north", "south-2", "south-2"], ProductNetCdfTests.Values<string>(file, "calibration_station"));
        Assert.Equal(Provenance.ThisRelease, (string?)file["attributes"]!["source"]);
    }

    [Fact]
    public async Task Stations_too_far_apart_in_time_for_netcdf_are_refused_before_a_byte_is_written()
    {
        var start = North.Steps[0].Period.From.AddYears(-40);
        var old = South with { Steps = [new ProductStep(new Period(start, start.AddMinutes(1)), StepState.Missing)] };
        using var output = new MemoryStream();

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => ProductFile.WriteNetworkAsync(output, ProductFormat.NetCdf, Feeds(North, old), Cancellation));

        Assert.Contains("variables without ND", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(0, output.Length);
    }

    [Fact]
    public async Task What_is_written_as_it_comes_is_the_document_of_the_whole()
    {
        // Long enough to pass through the temporary file.
        var days = North with
        {
            Steps = [.. Enumerable.Range(0, 20).SelectMany(copy => North.Steps.Select(step => step with { Period = step.Period.Shifted(TimeSpan.FromHours(4 * copy)) }))],
        };
        using MemoryStream steps = new(), events = new();

        await ProductFile.WriteAsync(steps, ProductFormat.Json, ProductFeed.Of(days), Cancellation);
        await ProductFile.WriteSummaryAsync(events, ProductFormat.Json, ProductSummary.Events, Feeds(days), asList: false, new EventRule(), Cancellation);

        Assert.True(JsonNode.DeepEquals(JsonSerializer.SerializeToNode(ProductsDocument.Of(days), JsonSerializerOptions.Web), JsonNode.Parse(steps.ToArray())));
        Assert.True(JsonNode.DeepEquals(
            JsonSerializer.SerializeToNode(EventsDocument.Of(days, RainEvent.Find(days.Steps)), JsonSerializerOptions.Web), JsonNode.Parse(events.ToArray())));
    }

    private static IAsyncEnumerable<ProductFeed> Feeds(params ProductSet[] stations) => stations.Select(ProductFeed.Of).ToAsyncEnumerable();

    private static async Task<byte[]> WriteAsync(ProductFormat format, params ProductSet[] stations)
    {
        using var output = new MemoryStream();
        await ProductFile.WriteNetworkAsync(output, format, Feeds(stations), Cancellation);
        return output.ToArray();
    }

    private sealed class Row
    {
        public DateTime Time { get; set; }

        public string? Station { get; set; }

        public double? R { get; set; }
    }
}
