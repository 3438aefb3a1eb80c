using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Lab;

public sealed class LabTests(SharedServer shared, Browser browser)
{
    [Theory]
    [InlineData("marshall-palmer", 130.310)]
    [InlineData("impulsive", 81.994)]
    [InlineData("mixture", 134.065)]
    public async Task A_preset_has_the_rain_rate_of_the_paper_and_gives_back_the_sensor(string preset, double mmPerHour)
    {
        var figures = await GetAsync($"preset={preset}&gamma0=0.95&a0M3=4e-7");

        Assert.Equal(mmPerHour, (double)figures["spells"]![0]!["rainRateMmPerH"]!, 0.001);
        Assert.Equal(0.95, (double)figures["solution"]!["gamma"]!, 1e-4);
        Assert.Equal(4e-7, (double)figures["solution"]!["a"]!, 1e-9);
    }

    [Fact]
    public async Task Rains_that_fall_together_make_one_spell_with_the_sum_of_their_rates()
    {
        var figures = await GetAsync("n0PerM4=8e6&d0Mm=0.67&n0PerM4=5e4&d0Mm=1.8&together=true");

        Assert.Equal(130.310 + 81.994, (double)Assert.Single(figures["spells"]!.AsArray())!["rainRateMmPerH"]!, 0.002);
    }

    [Theory]
    [InlineData("n0PerM4=1e15&d0Mm=10&mu=30&a0M3=1e-9&gamma0=0.4&trialGamma=3&dampingPerS=0&resonanceHz=100000")]
    [InlineData("n0PerM4=1e-30&d0Mm=0.01&mu=-0.99&a0M3=1e-3&gamma0=2.5&trialGamma=0.3&dampingPerS=1000000&resonanceHz=10")]
    public async Task The_ends_of_the_ranges_give_surfaces_of_the_usual_size(string query)
    {
        var (usual, extreme) = (await GetAsync(""), await GetAsync(query));

        Assert.Equal(usual["equation7"]![0]!["errors"]!.AsArray().Count, extreme["equation7"]![0]!["errors"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("preset=drizzle", "marshall-palmer")]
    [InlineData("lambda=2", "from 0 to 1")]
    [InlineData("massKg=0", "massKg")]
    [InlineData("n0PerM4=8e6", "once for each")]
    public async Task A_setting_out_of_range_is_refused_with_its_cause(string query, string cause) =>
        Assert.Contains(cause, (string)(await GetAsync(query, HttpStatusCode.BadRequest))["detail"]!, StringComparison.Ordinal);

    [Fact]
    public async Task The_page_draws_the_figures_and_keeps_its_controls_in_the_link()
    {
        await using var visit = await browser.VisitAsync(await shared.GetAsync());
        await visit.SignInAsync("/lab");
        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "Figure 10" }).ClickAsync();
        await Expect(visit.Page.GetByText("24.91 mm/h")).ToBeVisibleAsync();
        foreach (var title in new[] { "The gauge alone", "At the solution", "Fall speed", "Size against amplitude" })
        {
            await visit.ExpectChartAsync(title);
        }

        await visit.ExpectFitAsync("lab");

        await visit.Page.GetByRole(AriaRole.Group, new() { Name = "Rain 2" }).GetByLabel("D₀").FillAsync("0.67");
        await visit.Page.Keyboard.PressAsync("Enter");
        await Expect(visit.Page.GetByText("130.3 mm/h")).ToBeVisibleAsync();
        await visit.Page.ReloadAsync();
        await Expect(visit.Page.GetByText("130.3 mm/h")).ToBeVisibleAsync();
        await visit.Page.GetByLabel("Mass M").FillAsync("0");
        await visit.Page.Keyboard.PressAsync("Enter");
        await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("massKg is 0");
    }

    private async Task<JsonNode> GetAsync(string query, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var admin = (await shared.GetAsync()).Client();
        return await (await admin.GetAsync($"/api/v1/lab?{query}")).JsonAsync(expected);
    }
}
