using DisdroNet.Formats;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class CalibrationPageTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task An_open_page_gains_its_surfaces_and_comparisons_as_the_rain_is_uploaded()
    {
        using var scratch = new ScratchFolder();
        var folder = ReferenceData.Find("stations/cordoba") ?? SimulatedRain.Storm.WriteFolder(scratch);
        var station = await shared.AddStationAsync(StationFolder.ReadDocument(folder));
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}");
        await Expect(visit.Page.GetByText("No calibration yet")).ToBeVisibleAsync();
        await visit.ExpectFitAsync("calibration-empty");
        await visit.Page.EvaluateAsync("window.notReloaded = true");

        await station.UploadFolderAsync(folder);

        foreach (var title in new[] { "Calibration curve", "The rain", "Moment conditions", "Rain rate", "Extinction", "Reflectivity" })
        {
            await visit.ExpectChartAsync(title);
        }

        Assert.True(await visit.Page.EvaluateAsync<bool>("window.notReloaded"));
        await Expect(visit.Page.Locator("h2").First).ToContainTextAsync("% from 0.5 to 4 mm.");
        await Expect(visit.Page.Locator("main")).Not.ToContainTextAsync("Simulated truth");
        await visit.ExpectFitAsync("calibration");

        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "The paper's method" }).ClickAsync();
        foreach (var title in new[] { "Equation 7", "Equation 16", "The crossing" })
        {
            await visit.ExpectChartAsync(title);
        }
    }

    [Fact]
    public async Task An_administrator_locks_a_result_and_downloads_a_chart()
    {
        const string name = "<b>Roof</b> & \"yard\"";
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings with { Name = name });
        await station.UploadAsync(SimulatedRain.Storm.Observations);
        await station.SettledCalibrationAsync();
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}");

        await visit.ClickAsync("Lock this result");
        await Expect(visit.Page.GetByRole(AriaRole.Button, new() { Name = "Unlock" })).ToBeVisibleAsync();
        await visit.ExpectChartAsync("Calibration curve");
        var data = await visit.Page.RunAndWaitForDownloadAsync(() => visit.ClickAsync("Download the data of Calibration curve"));
        var image = await visit.Page.RunAndWaitForDownloadAsync(() => visit.ClickAsync("Download the image of Calibration curve"));

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync(name);
        Assert.True((bool)(await station.GetAsync("/calibration"))["locked"]!);
        Assert.Equal("series,Amplitude (fraction of full scale),Diameter (mm)", File.ReadLines(await data.PathAsync()).First());
        Assert.Equal("PNG", System.Text.Encoding.ASCII.GetString(await File.ReadAllBytesAsync(await image.PathAsync()), 1, 3));
    }
}
