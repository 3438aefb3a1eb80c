using System.Collections.Concurrent;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Browser))]

namespace DisdroNet.Server.Tests.Support;

/// <summary>One browser for all the tests, started when first asked for.</summary>
public sealed class Browser : IAsyncDisposable
{
    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> running = new(LaunchAsync);

    /// <summary>A visitor with no cookies.</summary>
    public async Task<Visit> VisitAsync(ServerProcess server)
    {
        var context = await (await running.Value).Browser.NewContextAsync(new() { BaseURL = server.Address.ToString(), ViewportSize = new() { Width = 1400, Height = 900 } });
        context.SetDefaultTimeout((float)Eventually.Patience.TotalMilliseconds);
        return new Visit(await context.NewPageAsync(), server.Address);
    }

    public async ValueTask DisposeAsync()
    {
        if (running.IsValueCreated && running.Value.IsCompletedSuccessfully)
        {
            await running.Value.Result.Browser.DisposeAsync();
            running.Value.Result.Driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        Assertions.SetDefaultExpectTimeout((float)Eventually.Patience.TotalMilliseconds);
        var driver = await Playwright.CreateAsync();
        return (driver, await Chromium.LaunchAsync(driver));
    }
}

/// <summary>One person's tab. On disposal it asserts that no script failed or broke the content security policy, and that no request went to another host.</summary>
public sealed class Visit : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public Visit(IPage page, Uri server)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error" && message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                faults.Enqueue(message.Text);
            }
        };
        page.Context.Request += (_, request) =>
        {
            if (request.Url.StartsWith("http", StringComparison.Ordinal) && new Uri(request.Url).Host != server.Host)
            {
                faults.Enqueue($"A request left the machine: {request.Url}");
            }
        };
    }

    public IPage Page { get; }

    public async Task SignInAsync(string path, string userName = SharedServer.AdminName)
    {
        await Page.GotoAsync(path);
        await Page.GetByLabel("Name").FillAsync(userName);
        await Page.GetByLabel("Password").FillAsync(SharedServer.Password);
        foreach (var repeated in await Page.GetByLabel("The same again").AllAsync())
        {
            await repeated.FillAsync(SharedServer.Password);
        }

        await Page.GetByRole(AriaRole.Button).ClickAsync();
        await Page.Locator("main h1:not(.form-page h1)").WaitForAsync();
    }

    public Task ClickAsync(string button) => Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    /// <summary>Waits until the chart whose title begins so has drawn a line or a surface.</summary>
    public Task ExpectChartAsync(string title) =>
        Assertions.Expect(Page.Locator($"figure[aria-label^='{title}'] :is(.scatterlayer path, .contourlayer path, .heatmaplayer image)").First).ToBeAttachedAsync();

    /// <summary>Asserts that the page fits a phone and a desk. Where DISDRONET_SCREENSHOTS names a folder, it keeps a picture of each there.</summary>
    /// <param name="check">More to assert at each width.</param>
    public async Task ExpectFitAsync(string name, Func<string, Task>? check = null)
    {
        foreach (var (width, size) in new[] { (390, "narrow"), (1400, "wide") })
        {
            await Page.SetViewportSizeAsync(width, 900);
            await Page.WaitForFunctionAsync("() => document.documentElement.scrollWidth <= innerWidth");
            if (Environment.GetEnvironmentVariable("DISDRONET_SCREENSHOTS") is { Length: > 0 } folder)
            {
                await Page.WaitForFunctionAsync("() => [...document.querySelectorAll('.js-plotly-plot')].every(plot => Math.abs(plot._fullLayout.width - plot.clientWidth) < 2)");
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{size}.png"), FullPage = true });
            }

            await (check?.Invoke(size) ?? Task.CompletedTask);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        Assert.Empty(faults);
    }
}
