using System.Globalization;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class FirstStartTests(Browser browser)
{
    [Fact]
    public async Task A_new_operator_goes_from_the_printed_link_to_a_stations_products()
    {
        using var scratch = new ScratchFolder();
        var files = Directory.GetFiles(SimulatedRain.Storm.WriteFolder(scratch), "*.csv*");
        await using var server = await ServerProcess.StartAsync(new ServerSettings(scratch.PathOf("data"))
        {
            // The server stands in for a tile server, and has no tiles.
            Environment = new Dictionary<string, string> { ["Map__TileUrl"] = "/tiles/{z}/{x}/{y}.png", ["Map__Attribution"] = "© <Our> maps" },
        });
        await using var visit = await browser.VisitAsync(server);
        var page = visit.Page;

        await page.GotoAsync(server.SetupPath);
        await page.GetByLabel("Name").FillAsync(SharedServer.AdminName);
        await page.GetByLabel("Password").FillAsync("a long enough pasword");
        await page.GetByLabel("The same again").FillAsync(SharedServer.Password);
        await visit.ClickAsync("Create and sign in");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The two new passwords differ");
        await visit.SignInAsync(server.SetupPath);
        await Expect(page.GetByText("No stations yet")).ToBeVisibleAsync();
        await visit.ExpectFitAsync("overview-empty");
        await FollowAsync(page, "Add stations");
        foreach (var (label, value) in new[]
        {
            ("Id", "roof"), ("Name", "Roof"), ("Latitude (° N)", "46.52"), ("Longitude (° E)", "6.566"), ("Area (cm²)", "58"), ("Dead time (ms)", "5"),
            ("Tip depth (mm)", "0.254"), ("Tip time (s)", "0.4"), ("Extinction efficiency", "2"),
        })
        {
            await page.GetByLabel(label, new() { Exact = true }).FillAsync(value);
        }

        await page.Keyboard.PressAsync("Enter");
        Assert.StartsWith("dnk_", await page.GetByLabel("Upload key").InputValueAsync(), StringComparison.Ordinal);

        await FollowAsync(page, "Upload its files");
        await (await page.FileFieldAsync("Files to upload")).SetInputFilesAsync(files);
        await Expect(page.GetByText($"{files.Length} of {files.Length} ready")).ToBeVisibleAsync();
        await visit.ClickAsync("Store");
        await Expect(page.GetByText("stored", new() { Exact = true })).ToHaveCountAsync(files.Length);

        await FollowAsync(page, "See the calibration");
        await Expect(page.GetByLabel("Result of physical").Locator(".badge.calibrated")).ToBeVisibleAsync();
        await visit.ExpectChartAsync("Calibration curve");

        await FollowAsync(page, "Products");
        var products = await page.RunAndWaitForDownloadAsync(() => FollowAsync(page, "CSV"));
        Assert.InRange(SumOf("P", await products.PathAsync()), 18, 22);

        await ExpectTilesAroundTheStationAsync(page);
        await ExpectTheLastAdministratorToStayAsync(visit);
    }

    private static Task FollowAsync(IPage page, string link) => page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).ClickAsync();

    private static double SumOf(string column, string csv)
    {
        var rows = File.ReadLines(csv).Select(line => line.Split(',')).ToList();
        var index = Array.IndexOf(rows[0], column);
        return rows.Skip(1).Where(row => row[index].Length > 0).Sum(row => double.Parse(row[index], CultureInfo.InvariantCulture));
    }

    private static async Task ExpectTilesAroundTheStationAsync(IPage page)
    {
        await FollowAsync(page, "Stations");
        await Expect(page.Locator("tbody tr")).ToContainTextAsync("calibrated");
        await Expect(page.Locator(".map image[href='/tiles/17/67926/46356.png']")).ToBeAttachedAsync();
        await Expect(page.Locator("figcaption p").Last).ToHaveTextAsync("© <Our> maps");
    }

    private static async Task ExpectTheLastAdministratorToStayAsync(Visit visit)
    {
        await FollowAsync(visit.Page, "Users");
        await visit.ClickAsync("Remove");
        await visit.ClickAsync("Yes");
        await Expect(visit.Page.GetByText("is the last administrator")).ToBeVisibleAsync();
        await visit.Page.ReloadAsync();
        await visit.ClickAsync("Make reader");
        await Expect(visit.Page.GetByText("is the last administrator")).ToBeVisibleAsync();
    }
}
