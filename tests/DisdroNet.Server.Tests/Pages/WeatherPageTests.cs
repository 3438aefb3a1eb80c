using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace DisdroNet.Server.Tests.Pages;

public sealed class WeatherPageTests(SharedServer shared, Browser browser)
{
    [Fact]
    public async Task A_real_month_with_its_weather_gives_the_command_line_s_result()
    {
        var folder = ReferenceData.PathOrSkip("real/palaiseau");
        var station = await shared.AddStationAsync(StationFolder.ReadDocument(folder));

        await station.UploadFolderAsync(folder);
        var result = await station.SettledCalibrationAsync();

        Assert.Equal(await Results.OfCommandLineAsync(folder), result.Science());
        Assert.Equal(28 * 24 * 60, await station.CountAsync("weather"));
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}");
        await visit.ExpectChartAsync("Calibration curve");
        await Expect(visit.Page.GetByLabel("Result of physical")).ToContainTextAsync($"{(double)result["gamma"]!:0.000}");
        await Expect(visit.Page.GetByLabel("Result of physical")).ToContainTextAsync("may have been snow or ice");
        await visit.ExpectChartAsync("Sensor over gauge against wind");
        Assert.All(result["flags"]!.AsArray(), flag => Assert.Equal("frost", (string)flag!["kind"]!));
        await visit.ExpectFitAsync("palaiseau");
        await visit.Page.GotoAsync($"/stations/{station.Id}/products?from=2021-02-08T00:00:00Z&to=2021-02-13T00:00:00Z&stepS=600");
        await visit.ExpectChartAsync("Temperature");
        await visit.ExpectFitAsync("palaiseau-products");
    }

    [Fact]
    public async Task A_result_shows_its_spread_frost_wind_gain_notes_and_release()
    {
        var (storm, span) = (SimulatedRain.Storm, SimulatedRain.Storm.Observations.Span!.Value);
        var station = await shared.AddStationAsync(storm.Settings);
        var weather = Enumerable.Range(0, (int)span.Duration.TotalMinutes / 10).Select(step => new WeatherSample(span.From.AddMinutes(10 * step), step % 5, 8 + step % 3));
        await station.UploadAsync(storm.Observations with { Weather = weather.ToArray() });
        var computed = await station.SettledCalibrationAsync();
        var shown = CalibrationDocument.Parse(computed.ToJsonString()) with
        {
            Verdict = Verdict.Calibrated,
            Reasons = ["The level is that of calm rain."],
            Flags = [new(FlagKind.Frost, span.From, span.From.AddMinutes(30), "It froze.")],
            Spread = new(0.3, 0.1, 0.6, Stated: false),
            WindClasses = [new(0, 2, 1.2, 8, new(1, 0.97, 1.03)), new(2, 4, 3, 7, new(1.04, 1, 1.08)), new(4, null, 5.5, 5, new(1.1, 1.03, 1.17))],
            TemperatureGain = new(-0.004, 12, 3, 21),
            Version = "9.8.7",
        };
        await shared.QueryAsync<object>("UPDATE calibrations SET result = $1::json WHERE id = $2", shown.ToJson(), (long)computed["id"]!);
        await using var visit = await browser.VisitAsync(station.Server);

        await visit.SignInAsync($"/stations/{station.Id}");

        var summary = visit.Page.GetByLabel("Result of physical");
        foreach (var text in new[] { "Spread, assumed", "0.30 (0.10 to 0.60)", "drip test", "-0.40% per K", "DisdroNet 9.8.7", "It froze. This is weather" })
        {
            await Expect(summary).ToContainTextAsync(text);
        }

        await Expect(visit.Page.GetByLabel("The answer").GetByLabel("Notes")).ToHaveTextAsync(shown.Reasons[0]);
        await Expect(visit.Page.Locator(".fault")).ToHaveCountAsync(0);
        await visit.ExpectChartAsync("Sensor over gauge against wind");
        await visit.ExpectFitAsync("calibration-weather");
        foreach (var page in new[] { "products", "events" })
        {
            await visit.Page.GotoAsync($"/stations/{station.Id}/{page}");
            await visit.ExpectChartAsync("Wind");
            await visit.ExpectChartAsync("Temperature");
            await Expect(visit.Page.GetByText($"The calibration notes: {shown.Reasons[0]}")).ToBeVisibleAsync();
            await visit.ExpectFitAsync($"{page}-weather");
        }
    }

    [Fact]
    public async Task A_drip_test_is_read_on_the_settings_page_and_outlasts_other_edits()
    {
        var (station, drips) = (await shared.AddStationAsync(), Drips.OnFace(40, secondsApart: 0.5));
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/settings");
        async Task ChooseAsync(byte[] file) =>
            await (await visit.Page.FileFieldAsync("Drip test")).SetInputFilesAsync(new FilePayload { Name = "drips", MimeType = "text/plain", Buffer = file });
        async Task<SensorDocument> SaveAsync(Func<SensorDocument, bool> isSaved)
        {
            await visit.ClickAsync("Save");
            return await Eventually.ReadAsync(async () => StationDocument.Parse((await station.GetAsync()).ToJsonString()).Sensor, sensor => isSaved(sensor));
        }

        await ChooseAsync(RemoteStation.CsvOf(SeriesKind.Peaks, new Observations { Peaks = drips.AsMemory(0, 12) }));
        await Expect(visit.Page.GetByText("The test holds 12 drips")).ToBeVisibleAsync();
        await ChooseAsync(Drips.Recording(drips));
        await Expect(visit.Page.GetByText("from 40 drips")).ToBeVisibleAsync();
        await visit.ExpectFitAsync("settings-drips");
        var measured = (await SaveAsync(sensor => sensor.Spread is not null)).Spread!;
        Assert.Equal(Drips.SpreadOf(drips), measured.ToNumber(), 0.01);

        await visit.Page.ReloadAsync();
        await visit.Page.FileFieldAsync("Drip test");
        await visit.Page.GetByLabel("Dead time").FillAsync("7");
        Assert.Equal(measured, (await SaveAsync(sensor => sensor.DeadTimeMs == 7)).Spread);
        await visit.Page.ReloadAsync();
        await visit.Page.FileFieldAsync("Drip test");
        await visit.Page.GetByLabel("Spread (0").FillAsync("0.25");
        Assert.Equal(new SpreadDocument(0.25), (await SaveAsync(sensor => sensor.Spread != measured)).Spread);
    }

    [Fact]
    public async Task The_upload_tab_asks_for_a_weather_file_s_unit_and_stores_it()
    {
        var station = await shared.AddStationAsync();
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/upload");
        var file = "time,Wind Speed,Temp (C)\n2025-06-01T12:00:00Z,18,4\n2025-06-01T12:10:00Z,9,3\n"u8.ToArray();

        await (await visit.Page.FileFieldAsync("Files to upload")).SetInputFilesAsync(new FilePayload { Name = "mast.csv", MimeType = "text/csv", Buffer = file });
        await visit.Page.GetByLabel("Wind unit").SelectOptionAsync("km/h");
        await visit.ExpectChartAsync("Preview of mast.csv");
        await visit.ExpectFitAsync("upload-weather");
        await visit.ClickAsync("Store");

        await Expect(visit.Page.GetByText("Stored 2 new records of weather")).ToBeVisibleAsync();
    }
}
