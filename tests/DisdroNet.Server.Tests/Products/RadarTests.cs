using DisdroNet.Core.Simulation;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Products;

public sealed class RadarTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task A_radars_bias_is_given_only_by_a_calibration_without_it_and_the_pages_lead_there()
    {
        var rain = SimulatedRain.Of(SimulatedRain.Storm.Model with { Radar = new RadarBehaviour { BiasDb = 3 } }, rainMm: 20);
        var station = await shared.AddStationAsync(rain.Settings);
        await station.UploadAsync(rain.Observations);
        var current = await station.SettledCalibrationAsync();

        var (with, without) = (await station.GetAsync("/events?radarBand=S&dropShape=sphere"), await station.GetAsync("/events?radarBand=S&dropShape=sphere&withoutRadar=true"));

        Assert.Null(with["radarBias"]);
        Assert.InRange(3, (double)without["radarBias"]!["lowDb"]!, (double)without["radarBias"]!["highDb"]!);
        Assert.InRange((double)without["radarFits"]!["z"]!["b"]!, 0.5, 0.9);
        Assert.Equal((long)current["id"]!, (long)(await station.GetAsync("/calibrations")).AsArray()[^1]!["id"]!);

        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/events");
        await Expect(visit.Page.GetByText("choose its band and beam under Radar variables, and calibrate without it")).ToBeVisibleAsync();
        await visit.Page.GetByLabel("Radar variables").SelectOptionAsync("S");
        await visit.ExpectChartAsync("Radar reflectivity at 2.8 GHz");
        await visit.Page.GetByLabel("Calibrate without the station's radar").CheckAsync();
        await visit.ExpectChartAsync("Radar bias");
        await visit.ExpectFitAsync("events-radar");

        await visit.Page.EvaluateAsync("path => Blazor.navigateTo(path)", $"/stations/{station.Id}/products?radarGhz=9.4");
        await visit.ExpectChartAsync("Copolar correlation");
        await Expect(visit.Page.GetByRole(AriaRole.Link, new() { Name = "Parquet" })).ToHaveAttributeAsync("href", new System.Text.RegularExpressions.Regex("radarGhz=9.4"));
        await visit.ExpectFitAsync("products-radar");
    }
}
