using System.IO.Compression;
using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Products;

public sealed class ProductTests(SharedServer shared, RainyStation rainy)
{
    private static SimulatedRain Rain => RainyStation.Rain;

    // Longer than a day, so that the server works in several pieces.
    private static (string From, string To) Span => ($"{Rain.Model.Start.AddHours(-23):s}Z", $"{Rain.Observations.Span!.Value.To:s}Z");

    [Theory]
    [InlineData("products", "csv", 60)]
    [InlineData("products", "netcdf", 600)]
    [InlineData("products", "parquet", 300)]
    [InlineData("events", "csv", 60)]
    public async Task A_download_is_the_file_that_the_command_line_writes_with_the_same_calibration(string table, string format, int stepS)
    {
        using var scratch = new ScratchFolder();
        var station = await rainy.GetAsync(shared);

        using var reply = await station.SendAsync(HttpMethod.Get, $"/{table}?from={Span.From}&to={Span.To}&stepS={stepS}&format={format}&radarGhz=9.4&cantingDeg=7");

        var calibration = scratch.Write("calibration.json", (await station.GetAsync("/calibration")).Science());
        string[] flags =
        [
            "--calibration", calibration, "--format", format, "--step", $"{stepS}s", "--radar-ghz", "9.4", "--canting-deg", "7",
            .. table == "events" ? ["--events"] : Array.Empty<string>(),
        ];
        Assert.Equal(await OfCommandLineAsync(station, Rain, flags), await reply.Content.ReadAsByteArrayAsync());
        Assert.Matches($@"^{station.Id}-{table}-\d{{8}}T\d{{6}}-\d{{8}}T\d{{6}}\.(csv|nc|parquet)$", reply.Content.Headers.ContentDisposition!.FileName);
    }

    [Fact]
    public async Task A_season_of_minutes_has_the_events_and_the_peak_of_its_one_day_of_rain()
    {
        const string season = "from=2025-04-01&to=2025-07-01&variables=R";
        var station = await rainy.GetAsync(shared);

        var (events, thinned) = (await station.GetAsync($"/events?{season}"), await station.GetAsync($"/products?{season}&points=50"));

        Assert.Equal((await station.GetAsync("/events?variables=R"))["events"]!.ToJsonString(), events["events"]!.ToJsonString());
        Assert.Equal(events["events"]!.AsArray().Max(rain => (double)rain!["peakRateMmPerH"]!), ValuesOf(thinned, "R").Max());
    }

    [Fact]
    public async Task Peaks_give_the_json_of_the_command_line() => await ExpectJsonOfCommandLineAsync(await rainy.GetAsync(shared), Rain);

    [Fact]
    public async Task Spectra_give_the_json_of_the_command_line_and_export_unchanged()
    {
        var rain = SimulatedRain.Of(Rain.Model.WithClassSensor(), rainMm: 20);
        var station = await shared.AddStationAsync(rain.Settings);

        await station.UploadAsync(rain.Observations);

        await ExpectJsonOfCommandLineAsync(station, rain);
        await ExpectExportAsync(station, rain);
    }

    [Fact]
    public async Task Drops_are_sized_by_a_locked_result_from_the_time_of_the_lock()
    {
        var station = await shared.AddStationAsync(Rain.Settings);
        await station.UploadAsync(Rain.Observations);
        await station.SettledCalibrationAsync();
        var middle = $"{Rain.Model.TimeOfDepth(10e-3):yyyy-MM-ddTHH:mm}:00Z";
        var early = await (await station.SendAsync(HttpMethod.Post, $"/calibrations?to={middle}")).JsonAsync(HttpStatusCode.Created);
        var free = await station.GetAsync($"/products?from={middle}&variables=Dm");

        await (await station.SendAsync(HttpMethod.Put, $"/calibration/lock?calibrationId={early["id"]}&from={middle}")).JsonAsync();

        var (before, after) = (await station.GetAsync($"/products?to={middle}&variables=Dm"), await station.GetAsync($"/products?from={middle}&variables=Dm"));
        Assert.Equal((double)free["calibrations"]![0]!["a"]!, (double)before["calibrations"]![0]!["a"]!);
        Assert.Equal((double)early["a"]!, (double)Assert.Single(after["calibrations"]!.AsArray())!["a"]!);
        Assert.NotEqual(free["variables"]!.ToJsonString(), after["variables"]!.ToJsonString());
    }

    [Fact]
    public async Task Without_a_span_the_latest_rain_is_given_and_thinning_keeps_its_peak()
    {
        var station = await rainy.GetAsync(shared);

        var (all, thinned) = (await station.GetAsync("/products?stepS=10&variables=R"), await station.GetAsync("/products?stepS=10&variables=R&points=20"));

        Assert.InRange(ValuesOf(thinned, "R").Count, 5, 20);
        Assert.Equal(ValuesOf(all, "R").Max(), ValuesOf(thinned, "R").Max());
        Assert.InRange((DateTime)all["time"]!.AsArray()[^1]!, Rain.Observations.Tips.Span[^1].Time, Rain.Observations.Span!.Value.To.AddMinutes(1));
    }

    [Theory]
    [InlineData("from=2000-01-01&to=2025-07-01&stepS=10", "at most 32,000,000")]
    [InlineData("from=0001-01-02&to=9999-01-01&stepS=86400", "at most 36,600")]
    [InlineData("from=2025-07-01&to=2025-06-01", "not after its start")]
    [InlineData("stepS=5", "stepS is 5")]
    [InlineData("stepS=NaN", "stepS is NaN")]
    [InlineData("format=xlsx", "json, csv, netcdf")]
    [InlineData("variables=R,Q", "no variable 'Q'")]
    [InlineData("variables=R,KDP", "KDP needs a radar")]
    [InlineData("radarGhz=140", "from 2 to 100")]
    [InlineData("radarGhz=9&radarBand=X", "only one of")]
    [InlineData("cantingDeg=5", "need radarGhz or radarBand")]
    [InlineData("radarBand=X&beam=slant", "horizontal, vertical")]
    [InlineData("asReported=true", "as reported")]
    public async Task A_query_out_of_bounds_is_refused_with_its_cause(string query, string cause)
    {
        var station = await rainy.GetAsync(shared);

        var problem = await (await station.SendAsync(HttpMethod.Get, $"/products?{query}")).JsonAsync(HttpStatusCode.BadRequest);

        Assert.Contains(cause, (string)problem["detail"]!, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_station_without_drops_has_no_latest_rain_and_any_span_of_it_is_missing()
    {
        var station = await shared.AddStationAsync();

        var hours = await station.GetAsync("/products?from=2025-06-01T00:00:00Z&to=2025-06-01T02:00:00Z&stepS=3600");

        Assert.Equal(["missing", "missing"], hours["state"]!.AsArray().GetValues<string>());
        Assert.Equal(HttpStatusCode.NotFound, (await station.SendAsync(HttpMethod.Get, "/products")).StatusCode);
    }

    [Fact]
    public async Task The_raw_export_reads_as_what_was_uploaded_and_imports_again_unchanged()
    {
        using var scratch = new ScratchFolder();
        var station = await rainy.GetAsync(shared);
        await ExpectExportAsync(station, Rain);
        var folder = await UnzipAsync(station, scratch);

        var copy = await shared.AddStationAsync(StationFolder.ReadDocument(folder));
        await copy.UploadFolderAsync(folder);

        await ExpectExportAsync(copy, Rain);
    }

    [Fact]
    public async Task The_export_of_a_station_that_borrows_a_gauge_brings_the_gauge_along()
    {
        using var scratch = new ScratchFolder();
        var placed = Rain.Settings with { Latitude = -40, Longitude = 20 };
        var lender = await shared.AddStationAsync(placed);
        await lender.UploadAsync(new Observations { Tips = Rain.Observations.Tips, Extinction = Rain.Observations.Extinction });
        var borrower = await shared.AddStationAsync(placed with { Gauge = null, GaugeFrom = lender.Id });

        await UnzipAsync(borrower, scratch);

        var lent = StationFolder.Read(scratch.PathOf(lender.Id)).Observations;
        Assert.Equal((Rain.Observations.Tips.Length, 0), (lent.Tips.Length, lent.Extinction.Length));
        Assert.Equal(0, StationFolder.Read(scratch.PathOf(borrower.Id)).Observations.Tips.Length);
    }

    // Each side calibrates for itself. The server's result has been stored with seven digits, which moves the last ones here.
    private static async Task ExpectJsonOfCommandLineAsync(RemoteStation station, SimulatedRain rain)
    {
        const string variables = "N,R,R_high,Z,Dm,Dm_low,Nw";
        var products = await station.GetAsync($"/products?from={Span.From}&to={Span.To}&stepS=300&variables={variables}");
        var expected = JsonNode.Parse(await OfCommandLineAsync(station, rain, "--format", "json", "--step", "5min", "--variables", variables))!;

        Assert.Contains("rain", products["state"]!.AsArray().GetValues<string>());
        Assert.All("time,state,verdict,marks,coverage".Split(','), field => Assert.Equal(expected[field]!.ToJsonString(), products[field]!.ToJsonString()));
        Assert.All(variables.Split(','), name => Assert.Equal(ValuesOf(expected, name), ValuesOf(products, name)));
    }

    private static List<double?> ValuesOf(JsonNode products, string name) => [.. products["variables"]![name]!["values"]!.AsArray().Select(value => (double?)value)];

    private static async Task ExpectExportAsync(RemoteStation station, SimulatedRain rain)
    {
        using var scratch = new ScratchFolder();
        var (settings, records) = StationFolder.Read(await UnzipAsync(station, scratch));

        Assert.Equal((rain.Settings with { Id = station.Id }).ToJson(), settings.ToJson());
        Assert.All(Enum.GetValues<SeriesKind>(), series => Assert.Equal(RemoteStation.CsvOf(series, rain.Observations), RemoteStation.CsvOf(series, records)));
    }

    private static async Task<string> UnzipAsync(RemoteStation station, ScratchFolder scratch)
    {
        using var reply = await station.SendAsync(HttpMethod.Get, "/export");
        await ZipFile.ExtractToDirectoryAsync(await reply.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(), scratch.FullName);
        return scratch.PathOf(station.Id);
    }

    private static async Task<byte[]> OfCommandLineAsync(RemoteStation station, SimulatedRain rain, params string[] flags)
    {
        using var scratch = new ScratchFolder();
        StationFolder.Write(scratch.PathOf("station"), rain.Settings with { Id = station.Id }, rain.Observations);
        string[] common = ["products", scratch.PathOf("station"), "--from", Span.From, "--to", Span.To, "--out", scratch.PathOf("out")];
        (await ChildProcess.DisdronetAsync([.. common, .. flags])).EnsureSuccess();
        return await File.ReadAllBytesAsync(scratch.PathOf("out"));
    }
}
