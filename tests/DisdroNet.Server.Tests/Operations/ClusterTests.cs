using System.Diagnostics;
using System.Text.Json.Nodes;
using DisdroNet.Server.Storage.Private;
using Microsoft.AspNetCore.SignalR.Client;

namespace DisdroNet.Server.Tests.Operations;

/// <summary>Two web nodes and two workers, started together on an empty database.</summary>
public sealed class ClusterTests : IAsyncLifetime, IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly Dictionary<string, ServerProcess> nodes = [];
    private PrivatePostgres postgres = null!;

    private string Database => postgres.ConnectionString;

    public async ValueTask InitializeAsync()
    {
        postgres = await PrivatePostgres.StartAsync(scratch.FullName);
        await Task.WhenAll(StartAsync("web", 1), StartAsync("web", 2), StartAsync("worker", 1), StartAsync("worker", 2));
    }

    [Fact]
    public async Task Results_and_sign_ins_cross_nodes_and_killing_a_web_node_and_a_worker_under_load_loses_nothing()
    {
        var (doomed, survivor) = (nodes["web 1"], nodes["web 2"]);
        var stations = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => RemoteStation.AddAsync(doomed)));
        var watched = await RemoteStation.AddAsync(doomed, SimulatedRain.Storm.Settings);
        using var person = doomed.Client(null);
        Assert.Equal(HttpStatusCode.Redirect, (await Forms.SubmitAsync(person, survivor.SetupPath, SharedServer.AdminName, SharedServer.Password)).StatusCode);
        var (announced, clock) = (new TaskCompletionSource<TimeSpan>(), Stopwatch.StartNew());
        await using var hub = Hubs.To(survivor);
        hub.On<JsonNode>("calibrated", news => _ = (string)news["stationId"]! == watched.Id && announced.TrySetResult(clock.Elapsed));
        await hub.StartAsync();
        await using var uploads = new SteadyUploads(stations, doomed, survivor);
        await uploads.ProgressAsync();

        await using (var held = await Sql.HoldJobsOfAsync(Database, watched.Id))
        {
            await watched.UploadAsync(SimulatedRain.Storm.Observations);
            var busyWorker = Assert.Single(await Sql.BlockedAsync(Database, held));
            await Task.WhenAll(doomed.KillAsync(), nodes[busyWorker].KillAsync());
        }

        var killedAt = clock.Elapsed;
        await uploads.ProgressAsync();
        await uploads.AssertNothingLostOrDoubledAsync(survivor, Database);
        await announced.Task.WaitAsync(Eventually.Patience);

        TestContext.Current.SendDiagnosticMessage($"The killed worker's job ended elsewhere after {(await announced.Task - killedAt).TotalSeconds:0} s.");
        Assert.InRange((await announced.Task - killedAt).TotalSeconds, 0, 60);
        Assert.Equal("calibrated", (string)(await (watched with { Server = survivor }).SettledCalibrationAsync())["verdict"]!);
        await Task.WhenAll(stations.Select(station => (station with { Server = survivor }).SettledCalibrationAsync()));
        Assert.Equal(HttpStatusCode.OK, (await person.GetAsync(new Uri(survivor.Address, "/api/v1/stations"))).StatusCode);
        Assert.Equal(1, await Sql.QueryAsync<long>(Database, "SELECT count(*) FROM data_protection_keys"));
        Assert.Equal(0, (await Metrics.OfAsync(survivor)).Sum("disdronet_calibration_duration_seconds_count"));
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(nodes.Values.Select(node => node.DisposeAsync().AsTask()));
        await postgres.DisposeAsync();
        Dispose();
    }

    public void Dispose() => scratch.Dispose();

    private async Task StartAsync(string role, int number)
    {
        var node = await ServerProcess.StartAsync(new ServerSettings(scratch.PathOf("unused"))
        {
            Arguments = ["--role", role],
            Environment = new Dictionary<string, string> { ["ConnectionStrings__DisdroNet"] = $"{Database};Application Name={role} {number}" },
        });
        lock (nodes)
        {
            nodes[$"{role} {number}"] = node;
        }
    }
}
