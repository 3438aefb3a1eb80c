using DisdroNet.Core;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Server.Tests.Overview;

public sealed class OverviewTests(SharedServer shared)
{
    [Fact]
    public async Task What_needs_a_visit_comes_first_and_the_table_sorts_searches_and_pages()
    {
        var stem = Operating.Unique("ÉTÉ_%");
        var quiet = await shared.AddStationAsync(Operating.Plain with { Name = $"{stem} a" });
        var calling = await shared.AddStationAsync(Operating.Plain with { Name = $"{stem} B", Latitude = 45, Longitude = 7 });
        var silent = await shared.AddStationAsync(Operating.Plain with { Name = $"{stem} c" });
        await shared.AddStationAsync(Operating.Plain with { Name = stem.Replace("_%", "xy", StringComparison.Ordinal) });
        await calling.CallHomeAsync();
        await silent.FallSilentAsync();
        await silent.StatusWhenAsync(status => (string)status["attention"]! == "silent");
        var search = $"search={Uri.EscapeDataString(stem.ToLowerInvariant())}";

        Assert.Equal([silent.Id, quiet.Id, calling.Id], await ListAsync(""));
        Assert.Equal([quiet.Id, calling.Id, silent.Id], await ListAsync("sort=name"));
        Assert.Equal([calling.Id, silent.Id, quiet.Id], await ListAsync("sort=-contact"));
        Assert.Equal([quiet.Id], await ListAsync("sort=-name&pageSize=2&page=2"));
        Assert.Equal((3, 3), ((await ListAsync("sort=-rain")).Length, (await ListAsync("sort=verdict")).Length));
        Assert.Equal(calling.Id, (string)Assert.Single((await quiet.Server.ReadAsync($"/overview/map?{search}")).AsArray())!["id"]!);

        async Task<string[]> ListAsync(string query) => (await quiet.Server.ReadAsync($"/overview?{search}&{query}")).Column("id");
    }

    [Theory]
    [InlineData("/overview?sort=height")]
    [InlineData("/overview?page=0")]
    [InlineData("/alerts?state=new")]
    [InlineData("/changes?pageSize=100000")]
    public async Task A_list_says_what_is_wrong_with_a_query(string route) =>
        Assert.NotEmpty(await (await shared.GetAsync()).ChangeAsync(HttpMethod.Get, route).RefusalAsync(HttpStatusCode.BadRequest));

    [Fact]
    public async Task The_rain_rate_now_is_that_of_the_calibrated_drops_until_it_is_stale()
    {
        var end = DateTime.UtcNow.Floor(TimeSpan.FromMinutes(1));
        var model = SimulatedRain.Storm.Model;
        var shift = end - model.TimeOfDepth(18e-3).Floor(TimeSpan.FromMinutes(1));
        var records = new StationSimulator(model with { Rainfall = new Delayed(model.Rainfall, shift), Start = model.Start + shift }).Advance(end);
        var law = model.TrueLawAt(end)!.Value;
        var waterM3 = records.Within(new(end.AddMinutes(-6), end.AddMinutes(-1))).Peaks.ToArray().Sum(peak => law.VolumeOf(peak.Amplitude));
        var trueMmPerH = waterM3 / model.Station.Sensor.AreaM2 * 1e3 * 12;
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings);

        await station.UploadAsync(records);
        await station.SettledCalibrationAsync();

        var status = await station.StatusWhenAsync(status => (string?)status["rainSource"] == "sensor" && (string?)status["verdict"] == "calibrated");
        Assert.InRange((double)status["rainRateMmPerH"]! / trueMmPerH, 0.9, 1.1);
        await shared.QueryAsync<int>("UPDATE station_statuses SET rain_until = rain_until - interval '11 minutes' WHERE station_id = $1", station.Id);
        await station.StatusWhenAsync(status => status["rainRateMmPerH"] is null && status["rainSource"] is null);
    }

    [Fact]
    public async Task The_verdict_is_that_of_a_locked_result_while_it_holds()
    {
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings);
        await station.UploadAsync(SimulatedRain.Storm.Observations);
        await station.SettledCalibrationAsync();
        await station.ChangeAsync(HttpMethod.Put, "/calibration/lock");
        await station.ChangeAsync(HttpMethod.Post, "/exclusions", new { from = "2025-01-01T00:00:00Z", to = "2026-01-01T00:00:00Z" });
        Assert.Equal("insufficient", (string)(await station.SettledCalibrationAsync("?method=physical"))["verdict"]!);

        // A later review than the one of that result.
        await station.FallSilentAsync();
        var locked = await station.StatusWhenAsync(status => (string)status["attention"]! == "silent");
        await station.SendAsync(HttpMethod.Delete, "/calibration/lock");

        Assert.Equal("calibrated", (string)locked["verdict"]!);
        await station.StatusWhenAsync(status => (string?)status["verdict"] == "insufficient");
    }

    private sealed record Delayed(IRainfall Source, TimeSpan Delay) : IRainfall
    {
        public IReadOnlyList<Core.Series.SizeClass> Classes => Source.Classes;

        public void ConcentrationsAt(DateTime time, Span<double> perM3) => Source.ConcentrationsAt(time - Delay, perM3);
    }
}
