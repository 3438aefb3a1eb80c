using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Network;

public sealed class NetworkTests(SharedServer shared, StormNetwork network, Browser browser) : IClassFixture<StormNetwork>
{
    [Fact]
    public async Task Variability_pairs_the_calibrated_stations_and_says_which_it_left_out()
    {
        var reply = await GetAsync("variability");

        var left = Assert.Single(reply["basis"]!["leftOut"]!.AsArray())!;
        Assert.Equal((network.Uncalibrated.Id, "an insufficient calibration"), ((string)left["id"]!, (string)left["reason"]!));
        Assert.Equal(StormNetwork.Calibrated * (StormNetwork.Calibrated - 1) / 2, reply["rainRate"]!["pairs"]!.AsArray().Count);
        Assert.InRange((double)reply["rainRate"]!["decay"]!["distanceM"]!, 300, 30_000);
    }

    [Fact]
    public async Task Without_a_choice_the_stations_are_those_with_rain_then_and_the_span_is_their_latest_event()
    {
        using var admin = (await shared.GetAsync()).Client();
        var latest = (await GetAsync("variability"))["basis"]!;

        var found = await (await admin.GetAsync($"/api/v1/network/variability?from={latest["from"]}&to={latest["to"]}")).JsonAsync();

        Assert.Equal((StormNetwork.Start, StormNetwork.End), ((DateTime)latest["from"]!, (DateTime)latest["to"]!));
        Assert.Equal(latest.ToJsonString(), found["basis"]!.ToJsonString());
    }

    [Fact]
    public async Task The_wind_is_the_estimated_motion_of_the_storm_unless_it_is_given()
    {
        var (estimated, given) = (await GetAsync("slices", "nodes=5"), await GetAsync("slices", "nodes=5&windEastMPerS=-4"));

        Assert.Equal(network.Storm.Motion.EastMPerS, (double)estimated["air"]!["wind"]!["eastMPerS"]!, 3.0);
        Assert.Equal(network.Storm.Motion.NorthMPerS, (double)estimated["air"]!["wind"]!["northMPerS"]!, 3.0);
        Assert.Equal((-4, 0), ((double)given["air"]!["wind"]!["eastMPerS"]!, (double)given["air"]!["wind"]!["northMPerS"]!));
        Assert.NotEqual(estimated["result"]!.ToJsonString(), given["result"]!.ToJsonString());
    }

    [Fact]
    public async Task On_the_ground_at_a_station_the_volume_has_the_reflectivity_of_its_products()
    {
        var settings = await network.Stations[0].GetAsync();

        var point = (await GetAsync("spectrum", $"heightM=0&latitude={settings["latitude"]}&longitude={settings["longitude"]}"))["result"]!;

        var time = (DateTime)point["time"]!;
        var step = await network.Stations[0].GetAsync($"/products?from={time:s}Z&to={time.AddSeconds(1):s}Z&variables=Z");
        Assert.Equal((double)step["variables"]!["Z"]!["values"]![0]!, (double)point["reflectivityDbz"]!, 0.7);
    }

    [Theory]
    [InlineData("hail=true")]
    [InlineData("humidityPercent=60")]
    [InlineData("updraftMPerS=1")]
    public async Task What_is_assumed_of_the_air_changes_the_drops_aloft(string assumption) =>
        Assert.NotEqual((await GetAsync("spectrum"))["result"]!.ToJsonString(), (await GetAsync("spectrum", assumption))["result"]!.ToJsonString());

    [Fact]
    public async Task The_export_for_a_radar_gives_each_value_its_time_place_and_height()
    {
        const string query = "nodes=4&heightM=0&heightM=300";
        using var admin = (await shared.GetAsync()).Client();
        var upper = (await GetAsync("slices", query))["result"]![1]!;

        var rows = (await admin.GetStringAsync($"/api/v1/network/slices?{network.Query}&{query}&format=csv")).TrimEnd().Split('\n');

        Assert.Equal(("time,latitude,longitude,height_m,altitude_m,reflectivity_dbz", 1 + 2 * 16), (rows[0], rows.Length));
        var cells = rows[1 + 16 + 1 * 4 + 2].Split(',');
        double[] expected = [(double)upper["latitudes"]![1]!, (double)upper["longitudes"]![2]!, 300, 400, (double)upper["values"]![1]![2]!];
        Assert.Equal((string)upper["time"]!, cells[0]);
        Assert.Equal(expected, cells[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), (left, right) => Math.Abs(left - right) < 1e-3);
    }

    [Theory]
    [InlineData("slices", "nodes=150&heightM=0&heightM=100", "40000")]
    [InlineData("slices", "heightM=9000", "height")]
    [InlineData("section", "time=2020-01-01", "outside the span")]
    [InlineData("rain-maps", "nodes=500", "nodes is 500")]
    [InlineData("variability", "from=2025-10-02&to=2025-11-02", "at most 150,000")]
    public async Task A_query_out_of_bounds_is_refused_with_its_cause(string route, string query, string cause) =>
        Assert.Contains(cause, (string)(await GetAsync(route, query, HttpStatusCode.BadRequest))["detail"]!, StringComparison.Ordinal);

    [Fact]
    public async Task The_variability_page_plays_an_event_and_keeps_the_frame_where_it_was_paused()
    {
        await using var visit = await browser.VisitAsync(await shared.GetAsync());
        await visit.SignInAsync($"/variability?{network.Query}");
        await visit.ExpectChartAsync("Rain rate R");
        await visit.ExpectChartAsync("Rain on the ground");
        await visit.ExpectFitAsync("variability");
        var clock = visit.Page.Locator("output");
        var first = await clock.InnerTextAsync();

        await visit.ClickAsync("Play");
        await Expect(clock).Not.ToHaveTextAsync(first);
        await visit.ClickAsync("Pause");
        await Eventually.ReadAsync(() => Task.FromResult(visit.Page.Url), url => url.Contains("time=", StringComparison.Ordinal));
        var paused = await clock.InnerTextAsync();
        await visit.Page.ReloadAsync();

        await Expect(clock).ToHaveTextAsync(paused);
    }

    [Fact]
    public async Task The_volume_page_draws_its_slices_follows_its_controls_and_exports_them()
    {
        await using var visit = await browser.VisitAsync(await shared.GetAsync());
        await visit.SignInAsync($"/volume?{network.Query}");
        foreach (var title in new[] { "Horizontal slice", "Vertical slice", "N(D) at the point" })
        {
            await visit.ExpectChartAsync(title);
        }

        await visit.ExpectFitAsync("volume");

        await visit.Page.GetByLabel("Height (m)").FillAsync("250");
        await visit.Page.Keyboard.PressAsync("Enter");
        await Expect(visit.Page.GetByText("250 m above the stations")).ToBeVisibleAsync();
        var slice = await visit.Page.RunAndWaitForDownloadAsync(() => visit.Page.GetByRole(AriaRole.Link, new() { Name = "Horizontal slice" }).ClickAsync());
        Assert.Equal("250", File.ReadLines(await slice.PathAsync()).Last().Split(',')[3]);

        await visit.Page.GotoAsync($"/volume?stations={network.Stations[0].Id}");
        await Expect(visit.Page.GetByText("This takes 3 calibrated stations")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_compare_page_puts_chosen_stations_on_one_time_axis_and_its_totals_are_those_of_its_download()
    {
        var (first, second, bare) = (network.Stations[0].Id, network.Stations[1].Id, network.Uncalibrated.Id);
        await using var visit = await browser.VisitAsync(await shared.GetAsync());
        var page = visit.Page;
        await visit.SignInAsync($"/compare?stations={first},{bare}");
        await Expect(page.GetByRole(AriaRole.Row).Nth(2)).ToContainTextAsync("insufficient");

        await page.GetByLabel("Add a station").FillAsync(second);
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("figure[aria-label^='Spectra at'] .heatmaplayer image")).ToHaveCountAsync(2);
        await Expect(page.Locator("figure[data-zooms-together]")).ToHaveCountAsync(5);
        await Expect(page.Locator("figure[aria-label='Total'] .legend")).ToContainTextAsync($"{bare} (insufficient)");
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByRole(AriaRole.Link, new() { Name = "CSV" }).ClickAsync());
        var rows = File.ReadLines(await download.PathAsync()).Where(line => !line.StartsWith('#')).Select(line => line.Split(',')).ToList();
        var (station, depth) = (Array.IndexOf(rows[0], "station"), Array.IndexOf(rows[0], "P"));
        string TotalOf(string id) => $"{rows.Where(row => row[station] == id && row[depth] != "").Sum(row => double.Parse(row[depth], CultureInfo.InvariantCulture)):0.0}";
        await Expect(page.Locator("tbody td:nth-child(2)")).ToHaveTextAsync([TotalOf(first), "–", TotalOf(second)]);
        await visit.ExpectFitAsync("compare");
    }

    private async Task<JsonNode> GetAsync(string route, string query = "", HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var admin = (await shared.GetAsync()).Client();
        return await (await admin.GetAsync($"/api/v1/network/{route}?{network.Query}&{query}")).JsonAsync(expected);
    }
}
