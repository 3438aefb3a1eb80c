using System.Net.Http.Json;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Users;

public sealed class TechnicianTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task A_technician_uploads_excludes_and_writes_notes_and_is_offered_no_withdrawal()
    {
        var station = await shared.AddStationAsync(Operating.Plain);
        var (_, name) = await station.Server.AddUserAsync("technician");
        var others = await station.ChangeAsync(HttpMethod.Post, "/notes", new { time = "2025-06-01T11:00:00Z", text = "Levelled" });
        await using var visit = await browser.VisitAsync(station.Server);
        var page = visit.Page;
        await visit.SignInAsync($"/stations/{station.Id}/upload", name);

        var tips = "time\n2025-06-01T12:00:00Z\n2025-06-01T14:00:00Z\n"u8.ToArray();
        await (await page.FileFieldAsync("Files to upload")).SetInputFilesAsync(new FilePayload { Name = "tips.csv", MimeType = "text/csv", Buffer = tips });
        await visit.ClickAsync("Store");
        await page.GetByRole(AriaRole.Link, new() { Name = "the Data tab" }).ClickAsync();
        await page.GetByLabel("From (UTC)").FillAsync("2025-06-01T12:30");
        await page.GetByLabel("To (UTC)").FillAsync("2025-06-01T13:00");
        await visit.ClickAsync("Exclude");
        await page.GetByLabel("Visited at").FillAsync("2025-06-01T13:00");
        await page.GetByLabel("Note", new() { Exact = true }).FillAsync("Cleaned");
        await visit.ClickAsync("Add the note");

        await Expect(page.GetByText($"13:00 UTC · {name}")).ToBeVisibleAsync();
        await Expect(page.GetByText("Excluded 2025-06-01 12:30")).ToBeVisibleAsync();
        await Expect(page.Locator("main button")).ToHaveTextAsync(["Show", "Latest", "Exclude", "Undo", "Remove", "Add the note"]);
        await visit.ExpectFitAsync("data-technician");
        using var program = station.Server.Client((await shared.SignInProgramAsync(name)).Token);
        Assert.Equal(2, await station.CountAsync("tips"));
        Assert.Equal(HttpStatusCode.Forbidden, (await program.DeleteAsync($"{station.Path}/notes/{others["id"]}")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await program.DeleteAsync($"{station.Path}/tips?from=2025-06-01&to=2025-06-02")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await program.PostAsJsonAsync("/api/v1/users", new { userName = "x", password = SharedServer.Password })).StatusCode);
    }
}
