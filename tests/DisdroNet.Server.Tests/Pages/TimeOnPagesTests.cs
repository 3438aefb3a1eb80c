using DisdroNet.Core;
using DisdroNet.Core.Simulation;
using DisdroNet.Server.Dashboard.Links;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class TimeOnPagesTests(SharedServer shared, Browser browser)
{
    private const string Ranges = "[...document.querySelectorAll('[data-zooms-together] .js-plotly-plot')].map(chart => `${chart._fullLayout?.xaxis.range}`)";

    private static readonly DateTime Start = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData(100, 102, 89, 113)]
    [InlineData(0, 200, 176, 200)]
    [InlineData(1, 2, 0, 24)]
    [InlineData(235, 240, 216, 240)]
    public void A_day_lies_around_a_short_view_at_the_end_of_a_long_one_and_within_the_record(int viewFrom, int viewTo, int from, int to) =>
        Assert.Equal(Hours(from, to), new TimeExtent(default, Hours(0, 240), []).Around(Hours(viewFrom, viewTo), TimeSpan.FromDays(1)));

    [Fact]
    public void This_event_is_the_one_in_view_and_a_long_span_takes_a_longer_step()
    {
        var extent = new TimeExtent(Hours(0, 240), Hours(0, 240), [Hours(10, 12), Hours(50, 55), Hours(200, 203)]);

        Assert.Equal((Hours(50, 55), Hours(200, 203)), (extent.EventAt(Hours(51, 52)), extent.EventAt(extent.Shown)));
        Assert.Equal([60, 300, 3600, 86_400], [StepFor(7), StepFor(8), StepFor(365), StepFor(3650)]);

        static int StepFor(int days) => TimeExtent.StepFor(Hours(0, 24 * days));
    }

    [Fact]
    public async Task Plots_zoom_together_stay_so_as_rain_comes_and_leave_out_the_unfinished_minute()
    {
        var model = SimulatedRain.Storm.Model;
        var (simulator, minute) = (new StationSimulator(model), model.TimeOfDepth(8e-3).Floor(TimeSpan.FromMinutes(1)));
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings);
        await station.UploadAsync(simulator.Advance(minute.AddSeconds(5)));
        await station.SettledCalibrationAsync();
        await using var visit = await browser.VisitAsync(station.Server);
        var page = visit.Page;
        Task ExpectRainUntilAsync(DateTime middle) => page.WaitForFunctionAsync(
            "time => document.querySelector(`figure[aria-label='The rain'] .js-plotly-plot`)?.data?.find(trace => trace.mode === 'lines').x.at(-1) === time",
            $"{middle:yyyy-MM-dd HH:mm:ss}");
        await visit.SignInAsync($"/stations/{station.Id}");
        await visit.ExpectChartAsync("Drops");
        await ExpectRainUntilAsync(minute.AddSeconds(-30));
        var whole = await page.EvaluateAsync<string[]>(Ranges);

        var area = page.Locator("figure[aria-label='The rain'] .nsewdrag");
        var box = (await area.BoundingBoxAsync())!;
        await page.Mouse.MoveAsync(box.X + 0.5f * box.Width, box.Y + 50);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + 0.8f * box.Width, box.Y + 50, new() { Steps = 2 });
        await page.Mouse.UpAsync();
        await page.WaitForFunctionAsync($"whole => {Ranges}.every(range => range === {Ranges}[0] && !whole.includes(range))", whole);
        var zoomed = await page.EvaluateAsync<string[]>(Ranges);
        await station.UploadAsync(simulator.Advance(minute.AddSeconds(65)));
        await ExpectRainUntilAsync(minute.AddSeconds(30));

        Assert.Equal(5, zoomed.Length);
        Assert.Equal(zoomed, await page.EvaluateAsync<string[]>(Ranges));
        await visit.ClickAsync("All");
        await Expect(page).ToHaveURLAsync(new System.Text.RegularExpressions.Regex(@"\?from=[^&]+$"));
        await page.WaitForFunctionAsync($"zoom => {Ranges}.length === 5 && !{Ranges}.includes(zoom)", zoomed[0]);
    }

    private static Period Hours(int from, int to) => new(Start.AddHours(from), Start.AddHours(to));
}
