using System.Text;
using static System.Net.Http.HttpMethod;

namespace DisdroNet.Server.Tests.Stations;

public sealed class UpkeepTests(SharedServer shared)
{
    [Fact]
    public async Task Only_the_newest_key_uploads_and_none_after_it_is_revoked()
    {
        var old = await shared.AddStationAsync();
        await old.CallHomeAsync();

        var rotated = old with { Key = (string)(await old.ChangeAsync(Post, "/key"))["uploadKey"]! };

        await rotated.CallHomeAsync();
        await ExpectUploadAsync(old, HttpStatusCode.Unauthorized);
        Assert.False((bool)(await old.ChangeAsync(Delete, "/key"))["hasUploadKey"]!);
        await ExpectUploadAsync(rotated, HttpStatusCode.Unauthorized);
        Assert.Equal(
            ["Revoked the upload key.", "Issued a new upload key.", "Added the station."],
            (await old.Server.ReadAsync($"/changes?station={old.Id}")).Column("change"));
    }

    [Fact]
    public async Task A_retired_station_keeps_its_data_and_takes_none_until_it_is_brought_back()
    {
        var station = await shared.AddStationAsync();
        await station.CallHomeAsync();

        await station.ChangeAsync(Put, "/retirement");

        await ExpectUploadAsync(station, HttpStatusCode.Conflict);
        Assert.Equal(1, await station.CountAsync("tips"));
        Assert.Empty((await station.Server.ReadAsync($"/overview?search={station.Id}")).Column("id"));
        Assert.Equal([station.Id], (await station.Server.ReadAsync($"/overview?search={station.Id}&retired=true")).Column("id"));
        await station.ChangeAsync(Delete, "/retirement");
        await station.CallHomeAsync();
    }

    [Fact]
    public async Task A_swap_or_an_exclusion_calibrates_again_and_undoing_it_brings_the_old_result_back()
    {
        var station = await shared.AddStationAsync(SimulatedRain.Storm.Settings);
        await station.UploadAsync(SimulatedRain.Storm.Observations);
        var whole = await station.SettledCalibrationAsync();
        var (from, to) = ("2025-01-01T00:00:00Z", $"{SimulatedRain.Storm.Model.TimeOfDepth(10e-3):s}Z");

        await station.ChangeAsync(Post, "/exclusions", new { from, to, reason = "wasps" });
        var excluded = await station.SettledCalibrationAsync();
        await station.ChangeAsync(Delete, $"/exclusions?from={from}&to={to}");
        await station.ChangeAsync(Post, "/sensor-swaps", new { time = to });
        var swapped = await station.SettledCalibrationAsync();
        await station.ChangeAsync(Delete, $"/sensor-swaps?time={to}");

        Assert.All([excluded, swapped], half => Assert.InRange((double)half["rainMm"]!, 8, 12));
        Assert.Equal(whole.Science(), (await station.SettledCalibrationAsync()).Science());
        Assert.Equal(2, (int)(await station.Server.ReadAsync($"/changes?station={station.Id}&search=WASPS"))["total"]!);
    }

    [Fact]
    public async Task A_swap_cannot_be_in_the_future()
    {
        var station = await shared.AddStationAsync();

        var reply = station.Server.ChangeAsync(Post, $"/stations/{station.Id}/sensor-swaps", new { time = DateTime.UtcNow.AddHours(1) });

        Assert.Contains("in the future", await reply.RefusalAsync(HttpStatusCode.BadRequest), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_station_cannot_give_up_the_gauge_that_another_uses()
    {
        var placed = Operating.Plain with { Latitude = 45, Longitude = 7 };
        var lender = await shared.AddStationAsync(placed);
        var borrower = await shared.AddStationAsync(placed with { Gauge = null, GaugeFrom = lender.Id });

        var reply = lender.SendAsync(Put, "", new StringContent((placed with { Id = lender.Id, Gauge = null }).ToJson()));

        Assert.Contains(borrower.Id, await reply.RefusalAsync(HttpStatusCode.BadRequest), StringComparison.Ordinal);
        Assert.NotNull((await lender.GetAsync())["gauge"]);
    }

    [Fact]
    public async Task A_list_adds_stations_whose_keys_work_and_may_name_a_lender_further_down()
    {
        var (server, stem) = (await shared.GetAsync(), Operating.Unique("list"));

        var receipt = await (await ImportAsync(
            server, $"ID;Lat;Lon;Area (cm²);Tip depth (mm);Gauge from\r\n{stem}-a;45,5;7;58;;{stem}-b\r\n{stem}-b;45,501;7;58;0,2;\r\n")).JsonAsync();

        var stations = receipt["added"]!.AsArray().Select(key => new RemoteStation(server, (string)key!["id"]!, (string)key["uploadKey"]!)).ToList();
        Assert.Equal([$"{stem}-a", $"{stem}-b"], stations.Select(station => station.Id));
        await stations[1].CallHomeAsync();
        Assert.Equal(45.5, (double)(await stations[0].GetAsync())["latitude"]!);
    }

    [Theory]
    [InlineData("{0}-b,wide,", "not a number")]
    [InlineData("{0}-b,58,nowhere", "no such station")]
    [InlineData("{1},58,", "already a station")]
    public async Task One_wrong_line_is_named_and_nothing_is_added(string line, string cause)
    {
        var (existing, stem) = (await shared.AddStationAsync(), Operating.Unique("list"));
        var wrong = line.Replace("{0}", stem, StringComparison.Ordinal).Replace("{1}", existing.Id, StringComparison.Ordinal);

        var problem = await (await ImportAsync(existing.Server, $"id,areaCm2,gaugeFrom\n{stem}-a,58,\n{wrong}\n")).JsonAsync(HttpStatusCode.BadRequest);

        Assert.Equal(3, (int)problem["line"]!);
        Assert.Contains(cause, (string)problem["detail"]!, StringComparison.Ordinal);
        Assert.Equal(0, (int)(await existing.Server.ReadAsync($"/overview?search={stem}"))["total"]!);
    }

    [Fact]
    public async Task A_list_edits_and_retires_and_the_export_of_a_station_changes_nothing()
    {
        var station = await shared.AddStationAsync(Operating.Plain with { Name = "=1+1" });
        using var admin = station.Server.Client();
        var exported = (await admin.GetStringAsync("/api/v1/station-list")).Split('\n');
        var own = exported.Single(line => line.StartsWith(station.Id, StringComparison.Ordinal));

        var same = await (await ImportAsync(station.Server, $"{exported[0]}\n{own}", "?update=true")).JsonAsync();
        await (await ImportAsync(station.Server, $"id,areaCm2,retired\n{station.Id},50,yes", "?update=true")).JsonAsync();

        Assert.Contains(",'=1+1,", own, StringComparison.Ordinal);
        Assert.Equal(1, (int)same["unchanged"]!);
        var after = await station.GetAsync();
        Assert.Equal(("=1+1", 50.0, true), ((string)after["name"]!, (double)after["sensor"]!["areaCm2"]!, after["retiredAt"] is not null));
    }

    private static Task<HttpResponseMessage> ImportAsync(ServerProcess server, string list, string query = "") =>
        server.ChangeAsync(Post, $"/station-list{query}", new ByteArrayContent(Encoding.Latin1.GetBytes(list.TrimStart('\uFEFF'))));

    private static async Task ExpectUploadAsync(RemoteStation station, HttpStatusCode status) =>
        await (await station.PostAsync("tips", new StringContent("time\n2025-06-02T00:00:00Z\n"))).JsonAsync(status);
}
