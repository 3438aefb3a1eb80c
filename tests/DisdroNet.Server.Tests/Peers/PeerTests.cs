using System.Text.Json.Nodes;
using DisdroNet.Formats;
using DisdroNet.Testing.Trials;
using static System.Net.Http.HttpMethod;

namespace DisdroNet.Server.Tests.Peers;

public sealed class PeerTests(SharedServer shared)
{
    private static readonly StationsInMemory Rain =
        new NetworkScenario(seed: 4, depthM: 20e-3).WithPair(400).Add("bare", (0, 0), peers: []).Add("far", (0, -300), peers: []).Stations;

    [Fact]
    public async Task A_bare_station_follows_its_peers_late_data_and_agrees_with_the_command_line()
    {
        var (east, west) = (await AddAsync("east", longitude: 20), await AddAsync("west", longitude: 20));
        var bare = await AddAsync("bare", longitude: 20, peers: [east.Id, west.Id]);
        await bare.UploadAsync(Rain["bare"].Observations);
        Assert.Equal("insufficient", (string)(await bare.SettledCalibrationAsync())["verdict"]!);

        await Task.WhenAll(east.UploadAsync(Rain["east"].Observations), west.UploadAsync(Rain["west"].Observations));
        var result = await SettledAsync(bare, east, west);

        Assert.Equal([east.Id, west.Id], OwnersOf(result));
        Assert.Equal(await OfCommandLineAsync(bare, east, west), result.Science());
        Assert.Equal((double)result["a"]!, (double)(await bare.GetAsync("/products?variables=Dm"))["calibrations"]![0]!["a"]!);
        Assert.Equal([east.Id, west.Id], OwnersOf(await (await bare.SendAsync(Post, "/calibrations?from=2025-06-01T01:00:00Z")).JsonAsync(HttpStatusCode.Created)));

        await east.ChangeAsync(Delete, "/tips?from=2025-01-01T00:00:00Z&to=2026-01-01T00:00:00Z");

        Assert.Equal([west.Id], OwnersOf(await SettledAsync(bare, east)));
        Assert.Contains("withdrawn", (string)(await bare.GetAsync($"/calibrations/{result["id"]}"))["reasons"]![0]!, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_members_of_a_model_follow_each_other_and_agree_with_the_command_line()
    {
        var model = Operating.Unique("disc/2");
        var (east, west) = (await AddAsync("east", longitude: 21, model: model), await AddAsync("west", longitude: 21, model: model.ToUpperInvariant()));
        await east.UploadAsync(Rain["east"].Observations);
        Assert.Empty((await east.SettledCalibrationAsync())["model"]!["lenders"]!.AsArray());

        await west.UploadAsync(Rain["west"].Observations);
        var result = await SettledAsync(east, west);

        Assert.Equal([west.Id], result["model"]!["lenders"]!.AsArray().GetValues<string>());
        Assert.Equal(await OfCommandLineAsync(east, west), result.Science());
        Assert.Equal([east.Id, west.Id], (await east.Server.ReadAsync($"/models/members?model={Uri.EscapeDataString(model)}")).Column("id"));

        (await west.SendAsync(Delete, $"?confirm={west.Id}")).EnsureSuccessStatusCode();

        Assert.Empty((await east.SettledCalibrationAsync())["model"]!["lenders"]!.AsArray());
    }

    [Fact]
    public async Task Two_bare_stations_that_name_each_other_come_to_rest_and_follow_a_reference_down_the_chain()
    {
        var (east, far) = (await AddAsync("east", longitude: 22), await AddAsync("far", longitude: 22));
        var bare = await AddAsync("bare", longitude: 22, peers: [far.Id, east.Id]);
        await far.ChangeAsync(Put, "", new StringContent((await SettingsOfAsync(far) with { Peers = [bare.Id] }).ToJson()));
        await Task.WhenAll(bare.UploadAsync(Rain["bare"].Observations), far.UploadAsync(Rain["far"].Observations));
        Assert.Equal("insufficient", (string)(await SettledAsync(far, bare))["verdict"]!);

        await east.UploadAsync(Rain["east"].Observations);

        Assert.Equal([bare.Id, east.Id], (await SettledAsync(far, east, bare))["sources"]![0]!["path"]!.AsArray().GetValues<string>());
        Assert.Equal(0, await shared.QueryAsync<long>("SELECT count(*) FROM pending_calibrations WHERE station_id = ANY ($1)", (object)new[] { east.Id, bare.Id, far.Id }));
    }

    [Fact]
    public async Task Peers_are_suggested_and_chosen_and_follow_a_renaming_or_a_deletion()
    {
        var (east, west, bare) = (await AddAsync("east", longitude: 23), await AddAsync("west", longitude: 23), await AddAsync("bare", longitude: 23));
        var alone = await AddAsync("far", longitude: 24);
        var suggested = await bare.GetAsync("/peers/suggestion");
        Assert.Null((await SettingsOfAsync(bare)).Peers);

        await bare.ChangeAsync(Post, "/peers/choice");

        Assert.Equal([east.Id, west.Id], (await SettingsOfAsync(bare)).Peers!.Order());
        Assert.InRange((double)suggested["expectedHalfWidth"]!, 0.04, 0.1);
        Assert.Contains("10 km", await alone.SendAsync(Post, "/peers/choice").RefusalAsync(HttpStatusCode.Conflict), StringComparison.Ordinal);

        var renamed = Operating.Unique("renamed");
        await east.ChangeAsync(Put, "/id", new { id = renamed });
        (await west.SendAsync(Delete, $"?confirm={west.Id}")).EnsureSuccessStatusCode();

        Assert.Equal([renamed], (await SettingsOfAsync(bare)).Peers);
    }

    [Fact]
    public async Task The_station_list_carries_peers_a_model_and_a_makers_uncertainty()
    {
        var (server, id) = (await shared.GetAsync(), Operating.Unique("listed"));
        using var list = new StringContent($"id;areaCm2;sensor.model;sizeUncertainty;peers\n{id};54;Parsivel 2;0,05;\"a-1, b-2\"\n");
        (await server.ChangeAsync(Post, "/station-list", list)).EnsureSuccessStatusCode();
        using var admin = server.Client();

        var read = StationList.Read(new MemoryStream(await admin.GetByteArrayAsync("/api/v1/station-list"))).Single(row => row.Id == id).ApplyTo(null);

        Assert.Equal(("Parsivel 2", 0.05), (read.Sensor.Model, read.Sensor.SizeUncertainty));
        Assert.Equal(["a-1", "b-2"], read.Peers);
    }

    private static IEnumerable<string> OwnersOf(JsonNode result) => result["sources"]!.AsArray().Select(source => (string)source!["path"]![0]!).Order();

    private static async Task<StationDocument> SettingsOfAsync(RemoteStation station) => StationDocument.Parse((await station.GetAsync()).ToJsonString());

    // A job tells its followers before it ends, so one pass over those who lead is enough.
    private static async Task<JsonNode> SettledAsync(RemoteStation station, params RemoteStation[] leaders)
    {
        foreach (var leader in leaders)
        {
            await leader.SettledCalibrationAsync();
        }

        return await station.SettledCalibrationAsync();
    }

    private static async Task<string> OfCommandLineAsync(params RemoteStation[] stations)
    {
        using var scratch = new ScratchFolder();
        foreach (var station in stations)
        {
            StationFolder.Write(scratch.PathOf(station.Id), await SettingsOfAsync(station), Rain[station.Id.Split('-')[0]].Observations);
        }

        return await Results.OfCommandLineAsync(scratch.PathOf(stations[0].Id), "--network", scratch.FullName);
    }

    /// <param name="longitude">Each test has its own, so that no other's stations are within reach.</param>
    private Task<RemoteStation> AddAsync(string id, double longitude, string[]? peers = null, string? model = null)
    {
        var settings = StationDocument.From(Rain[id].Station);
        return shared.AddStationAsync(settings with { Longitude = settings.Longitude + longitude, Peers = peers, Sensor = settings.Sensor with { Model = model } });
    }
}
