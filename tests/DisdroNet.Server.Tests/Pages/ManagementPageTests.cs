using System.Text;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class ManagementPageTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task A_list_puts_stations_on_the_map_where_a_silent_one_rises_and_its_alert_is_acknowledged()
    {
        var (server, stem) = (await shared.GetAsync(), Operating.Unique("net"));
        const string name = "<b>Roof</b> & yard";
        var rows = Enumerable.Range(10, 30)
            .Select(i => $"{stem}-{i},{(i == 39 ? $"Z {name}" : $"Site {i}")},{46.5 + i * 7 % 30 / 900.0},{6.6 + i / 600.0},58,0.2");
        await using var visit = await browser.VisitAsync(server);
        var page = visit.Page;
        await visit.SignInAsync("/add-stations");

        await ChooseListAsync(page, $"id,areaCm2\n{stem}-10,wide");
        await Expect(page.GetByText("Line 2: The areaCm2")).ToBeVisibleAsync();
        await ChooseListAsync(page, string.Join('\n', rows.Prepend("id,name,latitude,longitude,areaCm2,tipDepthMm")));
        var keys = await page.RunAndWaitForDownloadAsync(() => visit.ClickAsync("Download the keys"));
        await visit.ExpectFitAsync("add-stations");
        var last = new RemoteStation(server, $"{stem}-39", File.ReadLines(await keys.PathAsync()).Last().Split(',')[1]);
        await last.CallHomeAsync();

        await page.GotoAsync("/");
        await page.GetByLabel("Search").FillAsync(stem);
        await Expect(page.GetByText("1 to 25 of 30")).ToBeVisibleAsync();
        await last.FallSilentAsync();
        await Expect(page.Locator("tbody tr .name > a").First).ToHaveTextAsync($"Z {name}");
        await Expect(page.Locator(".map a")).ToHaveCountAsync(30);
        await Expect(page.Locator($".map a[href$='{last.Id}'] title")).ToHaveTextAsync($"Z {name}: rain unknown, needs a visit");
        await Expect(page.Locator(".map")).ToContainTextAsync("° N");
        await visit.ExpectFitAsync("overview");
        var image = await page.RunAndWaitForDownloadAsync(() => visit.ClickAsync("Download the image of the map"));
        Assert.Contains(name, System.Xml.Linq.XElement.Load(await image.PathAsync()).Value, StringComparison.Ordinal);

        await page.GetByRole(AriaRole.Link, new() { Name = "Station", Exact = true }).ClickAsync();
        await Expect(page.Locator("tbody tr .name > a").First).ToHaveTextAsync("Site 10");
        await visit.ClickAsync("Next");
        await Expect(page.GetByText("26 to 30 of 30")).ToBeVisibleAsync();
        await page.ReloadAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "silent" }).ClickAsync();
        await Expect(page.GetByText("Nothing has come since")).ToBeVisibleAsync();
        await visit.ExpectFitAsync("alerts");
        await visit.ClickAsync("Acknowledge");
        await Expect(page.GetByText($"Acknowledged by {SharedServer.AdminName}")).ToBeVisibleAsync();
        await last.CallHomeAsync();
        await Expect(page.GetByText("No open alerts")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_settings_page_borrows_a_gauge_keeps_a_logbook_rotates_the_key_and_leaves_a_trail()
    {
        var lender = await shared.AddStationAsync(Operating.Plain with { Name = "Mast", Latitude = 45.001, Longitude = 7 });
        var station = await shared.AddStationAsync(Operating.Plain with { Name = "Yard", Latitude = 45, Longitude = 7, Gauge = null });
        await using var visit = await browser.VisitAsync(station.Server);
        var page = visit.Page;
        await visit.SignInAsync($"/stations/{station.Id}/settings");

        await page.GetByLabel("Dead time").FillAsync("2.5");
        await page.GetByLabel("Gauge to use").SelectOptionAsync(lender.Id);
        await page.GetByLabel("Swapped at").FillAsync("2025-06-01T12:00");
        await visit.ClickAsync("Log the swap");
        await Expect(page.GetByText("2025-06-01 12:00 UTC")).ToBeVisibleAsync();
        await page.GetByLabel("From (UTC)").FillAsync("2025-06-02T08:00");
        await page.GetByLabel("To (UTC)").FillAsync("2025-06-02T09:30");
        await page.GetByLabel("Reason").FillAsync("sprinkler");
        await visit.ClickAsync("Exclude");
        await Expect(page.GetByText("sprinkler")).ToBeVisibleAsync();
        await visit.ClickAsync("Save");
        await visit.ClickAsync("Rotate the key");
        await visit.ClickAsync("Yes");
        await (station with { Key = await page.GetByLabel("Upload key").InputValueAsync() }).CallHomeAsync();
        await visit.ExpectFitAsync("settings");

        var saved = await station.GetAsync();
        Assert.Equal((2.5, lender.Id), ((double)saved["sensor"]!["deadTimeMs"]!, (string)saved["gaugeFrom"]!));
        Assert.Equal(("2025-06-01T12:00:00Z", "sprinkler"), ((string)saved["sensorSwaps"]![0]!, (string)saved["exclusions"]![0]!["reason"]!));
        await visit.ClickAsync("Undo");
        await page.GetByText("Who changed what").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Row).Filter(new() { HasText = "Stopped excluding" })).ToContainTextAsync(SharedServer.AdminName);
        await visit.ExpectFitAsync("changes");
    }

    [Fact]
    public async Task A_new_user_makes_a_token_and_their_open_page_ends_when_their_role_changes()
    {
        var (server, name) = (await shared.GetAsync(), Operating.Unique("ada"));
        await using Visit admin = await browser.VisitAsync(server), user = await browser.VisitAsync(server);
        await admin.SignInAsync("/users");
        await admin.Page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await admin.Page.GetByLabel("Password").FillAsync(SharedServer.Password);
        await admin.Page.GetByLabel("Role").SelectOptionAsync("Administrator");
        await admin.Page.GetByLabel("The same again").FillAsync($"{SharedServer.Password}x");
        await admin.ClickAsync("Create the user");
        await Expect(admin.Page.GetByText("The two new passwords differ")).ToBeVisibleAsync();
        await admin.Page.GetByLabel("The same again").FillAsync(SharedServer.Password);
        await admin.ClickAsync("Create the user");
        await Expect(admin.Page.GetByLabel(name)).ToContainTextAsync("administrator");
        await admin.ExpectFitAsync("users");

        await user.SignInAsync("/account", name);
        await user.Page.GetByLabel("What it is for").FillAsync("notebook");
        await user.ClickAsync("Make a token");
        using var program = server.Client(await user.Page.GetByLabel("Token", new() { Exact = true }).InputValueAsync());
        (await program.GetAsync("/api/v1/users")).EnsureSuccessStatusCode();
        await user.ExpectFitAsync("account");
        await admin.Page.GetByLabel(name).GetByText("Make reader").ClickAsync();

        await Expect(user.Page.Locator("h1")).ToHaveTextAsync("Sign in");
    }

    private static async Task ChooseListAsync(IPage page, string list) => await (await page.FileFieldAsync("List of stations"))
        .SetInputFilesAsync(new FilePayload { Name = "stations.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(list) });
}
