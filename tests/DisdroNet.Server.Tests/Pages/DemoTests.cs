using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class DemoTests(Browser browser)
{
    [Fact]
    public async Task The_demo_rains_on_a_dozen_stations_that_a_local_visitor_can_read_and_not_change()
    {
        using var data = new ScratchFolder();
        await using var server = await ServerProcess.StartAsync(new ServerSettings(data.FullName) { Arguments = ["--demo"] });
        using var visitor = server.Client(null);
        using var proxied = server.Client(null);
        proxied.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.1");
        await using var visit = await browser.VisitAsync(server);

        var stations = await Eventually.ReadAsync(
            async () => (await (await visitor.GetAsync("/api/v1/stations")).JsonAsync()).AsArray(),
            listed => listed.Count(station => (long)station!["counts"]!["peaks"]! > 0) == 12);
        await visit.Page.GotoAsync("/");
        await Expect(visit.Page.GetByLabel("Demo")).ToContainTextAsync("simulated");
        await Expect(visit.Page.Locator(".map")).ToContainTextAsync("Bridge · ");
        await Expect(visit.Page.Locator(".map image.rain")).ToBeVisibleAsync();
        await visit.Page.GetByLabel("What to watch").GetByText("Bridge", new() { Exact = true }).ClickAsync();
        await Expect(visit.Page.Locator("figure[aria-label='Calibration curve']")).ToContainTextAsync("Simulated truth");

        var (bridge, first) = (new RemoteStation(server, "bridge", Key: ""), stations.Single(station => (string)station!["id"]! == "bridge")!);
        await Eventually.ReadAsync(() => bridge.CountAsync("peaks"), peaks => peaks > (long)first["counts"]!["peaks"]!);
        Assert.Equal(HttpStatusCode.Forbidden, (await visitor.PutAsync($"{bridge.Path}/calibration/lock", null)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await proxied.GetAsync(bridge.Path)).StatusCode);
    }
}
