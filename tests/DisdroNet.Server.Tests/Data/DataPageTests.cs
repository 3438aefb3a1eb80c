using System.Text;
using DisdroNet.Core.Series;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Data;

public sealed class DataPageTests(SharedServer shared, Browser browser)
{
    private static readonly SimulatedRain Rain = SimulatedRain.Storm;

    [Fact]
    public async Task A_file_in_the_wrong_zone_is_warned_of_and_read_again_and_the_result_changes_as_one_watches()
    {
        var station = await shared.AddStationAsync(Rain.Settings);
        await station.UploadAsync(Rain.Observations with { Tips = Rain.InParts(2)[0].Tips });
        var gauge = string.Concat(Rain.Observations.Tips.ToArray().Select(tip => $"{tip.Time.AddHours(-5):yyyy-MM-dd HH:mm:ss.ffffff}\n").Prepend("Date Time\n"));
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/upload");
        var card = visit.Page.GetByRole(AriaRole.Region, new() { Name = "<b>gauge.csv" });

        await (await visit.Page.FileFieldAsync("Files to upload")).SetInputFilesAsync(
            new FilePayload { Name = "<b>gauge.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(gauge) });
        await AnswerZoneAsync("UTC");
        await Expect(card).ToContainTextAsync("not stored yet");
        await visit.ClickAsync("Store");
        await Expect(card).ToContainTextAsync("shifted to 5 hours earlier");
        await visit.ExpectFitAsync("upload-copy");
        var wrong = await station.SettledCalibrationAsync();
        var watcher = await visit.Page.Context.NewPageAsync();
        await watcher.GotoAsync($"/stations/{station.Id}");
        await Expect(watcher.Locator("main .facts").First).ToBeVisibleAsync();
        var shown = await watcher.Locator("main .facts").First.InnerTextAsync();

        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "Data", Exact = true }).ClickAsync();
        var uploads = visit.Page.GetByRole(AriaRole.Region, new() { Name = "Uploads", Exact = true });
        await Expect(uploads).ToContainTextAsync("wrong time zone");
        await visit.ClickAsync("Read again");
        await AnswerZoneAsync("America/Lima");
        await Expect(card).ToContainTextAsync($"{Rain.Observations.Tips.Span[0].Time:yyyy-MM-dd HH:mm}");
        await visit.ExpectChartAsync("Preview of");
        await visit.ExpectFitAsync("data-read-again");
        await visit.ClickAsync("Store this reading");

        await Expect(uploads).Not.ToContainTextAsync("wrong time zone");
        await Expect(watcher.Locator("main .facts").First).Not.ToHaveTextAsync(shown, new() { UseInnerText = true });
        Assert.Equal(Rain.Observations.Tips.Length, await station.CountAsync("tips"));
        Assert.NotEqual(wrong.Science(), (await station.SettledCalibrationAsync()).Science());

        async Task AnswerZoneAsync(string zone)
        {
            await card.GetByLabel("Time zone").FillAsync(zone);
            await visit.Page.Keyboard.PressAsync("Enter");
        }
    }

    [Fact]
    public async Task A_dragged_period_is_withdrawn_or_excluded_and_a_note_shows_on_the_plots()
    {
        var station = await shared.AddStationAsync(Rain.Settings);
        await station.UploadAsync(Rain.Observations);
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/data");
        var cells = visit.Page.Locator("[aria-label^='peaks:'] i.held");

        await DragAsync(4, 9);
        await visit.ClickAsync("Withdraw the period");
        await visit.ClickAsync("Yes");
        await Expect(visit.Page.Locator("[aria-label^='peaks:'] i.withdrawn").First).ToBeVisibleAsync();
        Assert.InRange(await station.CountAsync("peaks"), 1, Rain.Observations.Peaks.Length - 1);
        await DragAsync(12, 10);
        await visit.ClickAsync("Exclude");
        await Expect(visit.Page.Locator("[aria-label^='tips:'] i.excluded").First).ToBeVisibleAsync();
        await visit.Page.GetByLabel("Visited at").FillAsync($"{Rain.Model.TimeOfDepth(19e-3):yyyy-MM-ddTHH:mm}");
        await visit.Page.GetByLabel("Note", new() { Exact = true }).FillAsync("Cleaned <b>the funnel");
        await visit.ClickAsync("Add the note");
        await Expect(visit.Page.GetByRole(AriaRole.Region, new() { Name = "Notes" })).ToContainTextAsync("Cleaned <b>the funnel");
        await visit.ExpectFitAsync("data");
        await visit.ClickAsync("Reverse");
        await Eventually.ReadAsync(() => station.CountAsync("peaks"), peaks => peaks == Rain.Observations.CountOf(SeriesKind.Peaks));

        await visit.Page.GotoAsync($"/stations/{station.Id}/products");
        await Expect(visit.Page.Locator("figure[aria-label='Rain rate']")).ToContainTextAsync("Cleaned <b>the funnel");
        await visit.ExpectFitAsync("products-note");
        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "Calibration", Exact = true }).ClickAsync();
        await Expect(visit.Page.Locator("figure[aria-label='The rain']")).ToContainTextAsync("Cleaned <b>the funnel");
        await Expect(visit.Page.GetByRole(AriaRole.Region, new() { Name = "Notes" })).ToContainTextAsync("Cleaned <b>the funnel");

        async Task DragAsync(int from, int to)
        {
            await cells.Nth(from).HoverAsync();
            await visit.Page.Mouse.DownAsync();
            await cells.Nth(to).HoverAsync();
            await visit.Page.Mouse.UpAsync();
            await Expect(cells.Nth(to)).ToContainClassAsync("chosen");
        }
    }
}
