using System.Reflection;
using System.Text.RegularExpressions;
using DisdroNet.Server.Dashboard;
using Microsoft.AspNetCore.Components;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed partial class DemoTests(DemoTests.Demo demo, Browser browser) : IClassFixture<DemoTests.Demo>
{
    /// <summary>What to put into a page's route. A page with another parameter fails the walk until that is here.</summary>
    private static readonly Dictionary<string, string> RouteValues = new() { ["Id"] = "orchard" };

    [Fact]
    public async Task The_demo_rains_on_stations_that_a_local_visitor_can_read_and_not_change()
    {
        using var visitor = demo.Server.Client(null);
        using var proxied = demo.Server.Client(null);
        proxied.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.1");
        await using var visit = await browser.VisitAsync(demo.Server);

        await visit.Page.GotoAsync("/");
        await Expect(visit.Page.GetByLabel("Demo")).ToContainTextAsync("simulated");
        await Expect(visit.Page.Locator(".map")).ToContainTextAsync("Bridge · ");
        await Expect(visit.Page.Locator(".map image.rain")).ToBeVisibleAsync();
        await visit.Page.GetByLabel("What to watch").GetByText("Bridge", new() { Exact = true }).ClickAsync();
        await Expect(visit.Page.Locator("figure[aria-label='Calibration curve']")).ToContainTextAsync("Simulated truth");

        await Eventually.ReadAsync(() => demo.Bridge.CountAsync("peaks"), peaks => peaks > demo.FirstPeaks);
        Assert.Equal(HttpStatusCode.Forbidden, (await visitor.PutAsync($"{demo.Bridge.Path}/calibration/lock", null)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await proxied.GetAsync(demo.Bridge.Path)).StatusCode);
    }

    [Fact]
    public async Task A_bare_station_goes_from_no_sizes_to_a_calibration_and_its_page_names_its_peers()
    {
        await using var visit = await browser.VisitAsync(demo.Server);
        var (garden, page, findings) = (new RemoteStation(demo.Server, "garden", Key: ""), visit.Page, new List<string>());
        var (answer, scale) = (page.GetByLabel("The answer"), page.GetByLabel("Where the scale comes from"));
        Task CheckAsync(string name) => visit.ExpectFitAsync(name, async _ => findings.AddRange(await Axe.FindingsAsync(page)));

        var settings = await garden.GetAsync();
        settings["peers"] = null;
        await garden.ChangeAsync(HttpMethod.Put, "", settings);
        await page.GotoAsync("/stations/garden");
        await Expect(answer).ToContainTextAsync("The drops cannot be sized yet.");
        await Expect(scale).ToContainTextAsync("It has no peers.");
        await garden.ChangeAsync(HttpMethod.Post, "/peers/choice");
        await Expect(answer).ToContainTextAsync("from 0.5 to 4 mm.");
        await Expect(scale.GetByLabel("Peers")).ToContainTextAsync("Bridge");
        await CheckAsync("bare-station");

        await scale.GetByText("Disc 58").ClickAsync();
        await visit.ExpectChartAsync("Their shapes");
        await Expect(page.GetByLabel("The table of members")).ToContainTextAsync("It lends its shape");
        await CheckAsync("model");
        await OpenAsync(page, "/accuracy");
        await Expect(page.Locator(".map")).ToContainTextAsync("Bridge · ±");
        await Expect(page.Locator(".map a .next-gauge")).ToHaveCountAsync(1);
        await OpenAsync(page, "/stations/hill");
        await Expect(scale).ToContainTextAsync("through Garden");
        Assert.Empty(findings);
    }

    /// <summary>It finds the pages by their routes, so a new one is checked without a word here. The demo gives each something to show.</summary>
    [Fact]
    public async Task Every_page_fits_and_passes_axe_wide_and_narrow()
    {
        var pages = typeof(App).Assembly.GetTypes().SelectMany(type => type.GetCustomAttributes<RouteAttribute>().Select(route => (
            Path: Parameter().Replace(route.Template, name => RouteValues[name.Groups[1].Value]),
            IsPlain: type.IsDefined(typeof(ExcludeFromInteractiveRoutingAttribute))))).OrderBy(page => page.Path).ToList();
        List<string> findings = [];
        await using var visit = await browser.VisitAsync(demo.Server);
        Task CheckAsync(string path) => visit.ExpectFitAsync(
            $"demo{path.Split('?')[0].Replace('/', '-')}",
            async size => findings.AddRange((await Axe.FindingsAsync(visit.Page)).Select(finding => $"{path}, {size}: {finding}")));

        foreach (var path in pages.Where(page => page.IsPlain).Select(page => page.Path == "/setup" ? demo.Server.SetupPath : page.Path).Append("/no-such-page"))
        {
            await visit.Page.GotoAsync(path);
            await CheckAsync(path);
        }

        await visit.SignInAsync(demo.Server.SetupPath);
        foreach (var (path, _) in pages.Where(page => !page.IsPlain))
        {
            await OpenAsync(visit.Page, path);
            await CheckAsync(path);
        }

        await visit.ClickAsync("Dark theme");
        await OpenAsync(visit.Page, "/");
        findings.AddRange((await Axe.FindingsAsync(visit.Page)).Select(finding => $"/, dark: {finding}"));

        Assert.True(findings.Count == 0 && pages.Count > 15, $"On {pages.Count} pages:\n{string.Join('\n', findings)}");
    }

    // Within the open dashboard, as a link would, which spares loading the scripts again.
    private static async Task OpenAsync(IPage page, string path)
    {
        await page.EvaluateAsync(
            "path => { if (location.pathname !== path) { document.querySelector('main h1').dataset.left = ''; Blazor.navigateTo(path); } }", path);
        await page.WaitForFunctionAsync(
            """
            () => document.querySelector('main h1:not([data-left])') && !document.querySelector('[role=progressbar]')
                && [...document.querySelectorAll('figure.chart')].every(figure => figure.querySelector('.main-svg, .map svg'))
            """);
    }

    [GeneratedRegex(@"\{(\w+)[^}]*\}")]
    private static partial Regex Parameter();

    public sealed class Demo : IAsyncLifetime
    {
        private readonly ScratchFolder data = new();

        public ServerProcess Server { get; private set; } = null!;

        public RemoteStation Bridge => new(Server, "bridge", Key: "");

        public long FirstPeaks { get; private set; }

        public async ValueTask InitializeAsync()
        {
            Server = await ServerProcess.StartAsync(new ServerSettings(data.FullName) { Arguments = ["--demo"] });

            // One more at a time, so that a busy machine fails only if the demo stops getting on.
            foreach (var calibrated in Enumerable.Range(1, 14))
            {
                await Eventually.ReadAsync(() => Server.ReadAsync("/overview"), page => page.Column("verdict").Count(verdict => verdict != "") >= calibrated);
            }

            FirstPeaks = await Bridge.CountAsync("peaks");
        }

        public async ValueTask DisposeAsync()
        {
            await Server.DisposeAsync();
            data.Dispose();
        }
    }
}
