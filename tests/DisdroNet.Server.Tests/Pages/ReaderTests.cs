using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed partial class ReaderTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task A_reader_sees_the_network_and_is_offered_no_change()
    {
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings);
        await station.UploadAsync(SimulatedRain.Storm.Observations);
        await station.FallSilentAsync();
        await using var visit = await browser.VisitAsync(station.Server);
        var page = visit.Page;
        await visit.SignInAsync("/", (await station.Server.AddUserAsync("reader")).Name);

        foreach (var (path, text) in new[]
        {
            ($"/?search={station.Id}", "calibrated"), ($"/alerts?station={station.Id}", "Nothing has come since"), ($"/stations/{station.Id}", "Over time"),
        })
        {
            await page.GotoAsync(path);
            await Expect(page.Locator("main")).ToContainTextAsync(text);
            await Expect(page.Locator("main :is(button, form):not(figure *)")).ToHaveCountAsync(0);
            await Expect(page.GetByRole(AriaRole.Link, new() { NameRegex = ForAdministrators() })).ToHaveCountAsync(0);
        }

        foreach (var path in new[] { "/add-stations", $"/stations/{station.Id}/settings", $"/stations/{station.Id}/upload", "/users", "/changes" })
        {
            // As a link would, within the open page, where no request reaches the server's routes.
            await page.EvaluateAsync("Blazor.navigateTo('/account')");
            await Expect(page.Locator("h1")).ToHaveTextAsync("Your account");
            await page.EvaluateAsync("path => Blazor.navigateTo(path)", path);
            await Expect(page.GetByText("Your role cannot open this page")).ToBeVisibleAsync();
            Assert.Equal(403, (await page.APIRequest.GetAsync(path)).Status);
        }
    }

    [Theory]
    [InlineData("/users", 403, "Only an administrator may do this.")]
    [InlineData("/no-such-page", 404, "There is no page at this address.")]
    public async Task A_refused_address_gives_a_page_that_leads_back(string path, int status, string text)
    {
        var server = await shared.GetAsync();
        await using var visit = await browser.VisitAsync(server);
        await visit.SignInAsync("/account", (await server.AddUserAsync("reader")).Name);

        var reply = await visit.Page.GotoAsync(path);

        Assert.Equal(status, reply!.Status);
        await Expect(visit.Page.Locator("main")).ToContainTextAsync(text);
        await visit.ExpectFitAsync($"refused-{status}");
        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "Go to the overview" }).ClickAsync();
        await visit.Page.Locator("main h1:not(.form-page h1)").WaitForAsync();
    }

    [Fact]
    public async Task Every_route_that_changes_more_than_their_own_account_refuses_a_reader()
    {
        var station = await shared.AddStationAsync();
        using var reader = station.Server.Client((await shared.SignInProgramAsync((await station.Server.AddUserAsync("reader")).Name)).Token);
        var paths = (await reader.GetFromJsonAsync<JsonNode>("/swagger/v1/swagger.json"))!["paths"]!.AsObject();
        var changes = (
            from path in paths
            where !path.Key.StartsWith("/api/v1/tokens", StringComparison.Ordinal) && !path.Key.StartsWith("/api/v1/account", StringComparison.Ordinal)
            from operation in path.Value!.AsObject()
            where operation.Key != "get"
            let filled = Parameter().Replace(path.Key.Replace("{id}", station.Id, StringComparison.Ordinal), "1")
            select (Method: HttpMethod.Parse(operation.Key), Path: filled)).ToList();

        foreach (var (method, path) in changes)
        {
            var reply = await reader.SendAsync(new HttpRequestMessage(method, path) { Content = JsonContent.Create(new { }) });
            Assert.Equal((method, path, HttpStatusCode.Forbidden), (method, path, reply.StatusCode));
        }

        Assert.Contains((HttpMethod.Put, $"{station.Path}/retirement"), changes);
    }

    [GeneratedRegex("^(Add stations|Upload|Settings|Users|Changes|Jobs)$")]
    private static partial Regex ForAdministrators();

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Parameter();
}
