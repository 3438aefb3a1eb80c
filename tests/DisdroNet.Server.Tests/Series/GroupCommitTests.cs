namespace DisdroNet.Server.Tests.Series;

public sealed class GroupCommitTests(SharedServer shared)
{
    private const string TwoTips = "time\n2025-06-01T00:00:00Z\n2025-06-01T00:00:30Z\n";

    [Fact]
    public async Task Batches_share_commits_and_a_locked_or_retired_station_holds_up_and_fails_no_other()
    {
        var stations = await Task.WhenAll(Enumerable.Range(0, 14).Select(_ => shared.AddStationAsync()));
        var (locked, retired, others) = (stations[0], stations[1], stations[2..]);
        await shared.QueryAsync<object>("UPDATE stations SET retired_at = now() WHERE id = $1", retired.Id);
        await using var holder = await Sql.OpenAsync(locked.Server.ConnectionString);
        await holder.QueryAsync<object>("BEGIN");
        await holder.QueryAsync<object>("SELECT FROM stations WHERE id = $1 FOR NO KEY UPDATE", locked.Id);

        var (waiting, refused) = (locked.UploadAsync("tips", TwoTips), retired.PostAsync("tips", new StringContent(TwoTips)));
        var receipts = await Task.WhenAll(others.Concat(others).Select(station => station.UploadAsync("tips", TwoTips)));

        Assert.Contains("retired", await refused.RefusalAsync(HttpStatusCode.Conflict), StringComparison.Ordinal);
        Assert.Equal((2 * others.Length, 2 * others.Length), (receipts.Sum(sent => (int)sent["accepted"]!), receipts.Sum(sent => (int)sent["duplicates"]!)));
        Assert.All(await Task.WhenAll(others.Select(station => station.CountAsync("tips"))), tips => Assert.Equal(2, tips));
        var commits = await shared.QueryAsync<long>(
            "SELECT count(DISTINCT xmin::text) FROM uploads WHERE station_id = ANY ($1)", [others.Select(station => station.Id).ToArray()]);
        Assert.InRange(commits, 2, receipts.Length - 1);
        Assert.False(waiting.IsCompleted);
        await holder.QueryAsync<object>("COMMIT");
        Assert.Equal(2, (int)(await waiting)["accepted"]!);
    }

    [Fact]
    public async Task A_node_that_has_not_heard_of_a_change_still_uses_the_new_settings_and_refuses_the_old_key()
    {
        var station = await shared.AddStationAsync();
        await station.UploadAsync("tips", TwoTips);

        await shared.QueryAsync<object>("UPDATE stations SET settings = (settings::jsonb - 'gauge')::json WHERE id = $1", station.Id);
        Assert.Contains("no gauge of its own", (await station.UploadAsync("tips", TwoTips))["notes"]!.ToJsonString(), StringComparison.Ordinal);
        await station.UploadAsync("tips", TwoTips);
        await shared.QueryAsync<object>("UPDATE stations SET upload_key_hash = NULL WHERE id = $1", station.Id);

        Assert.Contains("revoked", await station.PostAsync("tips", new StringContent(TwoTips)).RefusalAsync(HttpStatusCode.Unauthorized), StringComparison.Ordinal);
        Assert.Equal(3, await shared.QueryAsync<long>("SELECT count(*) FROM uploads WHERE station_id = $1", station.Id));
    }
}
