using DisdroNet.Core.Simulation;
using DisdroNet.Server.Hosting;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Products;

public sealed class ProductPageTests(SharedServer shared, RainyStation rainy, Browser browser)
{
    [Fact]
    public async Task One_station_s_charts_do_not_stay_under_another_s_name_while_that_loads()
    {
        var (first, second) = (await rainy.GetAsync(shared), await shared.AddStationAsync());
        await second.UploadAsync("peaks", SteadyUploads.PeaksCsv(SimulatedRain.Storm.Model.Start, 100));
        await second.SettledCalibrationAsync();
        await using var visit = await browser.VisitAsync(first.Server);
        await visit.SignInAsync($"/stations/{first.Id}/products");
        await visit.ExpectChartAsync("Rain rate");

        await using (await Sql.HoldJobsOfAsync(second.Server.ConnectionString, second.Id))
        {
            await visit.Page.EvaluateAsync("path => Blazor.navigateTo(path)", $"/stations/{second.Id}/products");

            await Expect(visit.Page.Locator("main")).ToContainTextAsync(second.Id);
            await Expect(visit.Page.GetByRole(AriaRole.Progressbar)).ToBeVisibleAsync();
            await Expect(visit.Page.Locator("figure")).ToHaveCountAsync(0);
        }

        await Expect(visit.Page.GetByText("Rain that was sized")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_products_page_shows_the_latest_rain_keeps_its_step_in_the_link_and_downloads_what_it_shows()
    {
        var station = await rainy.GetAsync(shared);
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/products");
        foreach (var title in new[] { "Rain rate", "Reflectivity", "Mass-weighted diameter" })
        {
            await visit.ExpectChartAsync(title);
        }

        await visit.ExpectFitAsync("products");
        var link = visit.Page.GetByRole(AriaRole.Link, new() { Name = "CSV" });

        await visit.Page.GetByLabel("Step").SelectOptionAsync("600");
        await visit.ClickAsync("Show");
        await Expect(link).ToHaveAttributeAsync("href", new System.Text.RegularExpressions.Regex("stepS=600"));
        var download = await visit.Page.RunAndWaitForDownloadAsync(() => link.ClickAsync());

        Assert.Contains("stepS=600", visit.Page.Url, StringComparison.Ordinal);
        Assert.StartsWith($"{station.Id}-products-", download.SuggestedFilename, StringComparison.Ordinal);
        var times = File.ReadLines(await download.PathAsync()).ElementAt(1).Split(',')[..2].Select(ApiRequests.ParseTime).ToList();
        Assert.Equal(TimeSpan.FromMinutes(10), times[0] - times[1]);

        await visit.Page.GotoAsync($"/stations/{station.Id}/products?from=2025-04-01");
        await Expect(visit.Page.GetByText("drawn and counted in steps of 5 min")).ToBeVisibleAsync();

        await visit.Page.GotoAsync($"/stations/{station.Id}/products?from=1910-01-01");
        await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("one query takes at most");
        await visit.ClickAsync("Latest rain");
        await visit.ExpectChartAsync("Rain rate");
    }

    [Fact]
    public async Task Sizes_as_reported_come_with_a_warning_and_no_band()
    {
        var rain = SimulatedRain.Of(StationModel.Field(seed: 7).WithClassSensor(), rainMm: 3);
        var station = await shared.AddStationAsync(rain.Settings);
        await station.UploadAsync(rain.Observations);
        await using var visit = await browser.VisitAsync(station.Server);

        await visit.SignInAsync($"/stations/{station.Id}/products?asReported=true");

        await visit.ExpectChartAsync("Rain rate");
        await Expect(visit.Page.GetByText("They are not calibrated, and their error is unknown.")).ToBeVisibleAsync();
        await Expect(visit.Page.Locator("main")).Not.ToContainTextAsync("95%");
        await visit.ExpectFitAsync("products-as-reported");
    }

    [Fact]
    public async Task An_open_page_gains_the_rain_as_it_is_uploaded_and_warns_that_it_is_too_little_to_size()
    {
        var drizzle = SimulatedRain.Of(StationModel.Field(seed: 7), rainMm: 0.6);
        var station = await shared.AddStationAsync(drizzle.Settings);
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/products");
        await Expect(visit.Page.GetByText("No drops yet")).ToBeVisibleAsync();

        await station.UploadAsync(drizzle.Observations);

        await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The calibration is insufficient");
        await Expect(visit.Page.GetByText("Drops with no calibration")).ToBeVisibleAsync();
        await visit.ExpectFitAsync("products-uncalibrated");
    }

    [Fact]
    public async Task The_events_page_lists_the_events_of_the_api_and_draws_the_one_in_its_link()
    {
        var station = await rainy.GetAsync(shared);
        var events = (await station.GetAsync("/events"))["events"]!.AsArray();
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/events");
        var links = visit.Page.GetByRole(AriaRole.Table).GetByRole(AriaRole.Link);
        await Expect(links).ToHaveCountAsync(events.Count);

        await links.Last.ClickAsync();

        await Expect(visit.Page.Locator("h2")).ToContainTextAsync($"{(DateTime)events[0]!["from"]!:yyyy-MM-dd HH:mm}");
        foreach (var title in new[] { "N(D) over time", "Mean spectrum", "Dm against Nw", "Z–R relation" })
        {
            await visit.ExpectChartAsync(title);
        }

        await visit.ExpectFitAsync("events");
    }
}
