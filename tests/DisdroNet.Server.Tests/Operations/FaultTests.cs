using System.Diagnostics;

namespace DisdroNet.Server.Tests.Operations;

public sealed class FaultTests
{
    [Fact]
    public async Task A_killed_database_and_then_a_killed_server_lose_and_double_nothing()
    {
        using var scratch = new ScratchFolder();
        await using var server = await ServerProcess.StartAsync(new ServerSettings(scratch.FullName));
        var stations = await AddStationsAsync(server);
        await using var uploads = new SteadyUploads(stations, server);
        await uploads.ProgressAsync();

        // Without this file the database cannot start again, so it stays away for as long as the test needs.
        var settings = scratch.PathOf("postgres/data/postgresql.conf");
        File.Move(settings, $"{settings}.aside");
        Process.GetProcessById(server.PostgresProcessId).Kill();
        await uploads.RefusalsAsync();
        await ExpectHealthAsync(server, HttpStatusCode.ServiceUnavailable);
        Assert.Equal(0, (await Metrics.OfAsync(server)).Sum("disdronet_database_up"));
        await Task.Delay(TimeSpan.FromSeconds(3));
        File.Move($"{settings}.aside", settings);
        await uploads.ProgressAsync();
        await ExpectHealthAsync(server, HttpStatusCode.OK);
        Assert.Equal(1, (await Metrics.OfAsync(server)).Sum("disdronet_database_up"));
        var log = server.Output;

        await server.KillAsync();
        await using var again = await server.StartAgainAsync();
        await uploads.ProgressAsync();

        await uploads.AssertNothingLostOrDoubledAsync(again, again.ConnectionString);
        await Task.WhenAll(stations.Select(station => (station with { Server = again }).SettledCalibrationAsync()));
        Assert.True(log.Split('\n').Length <= 8 && log.Contains("The database is away", StringComparison.Ordinal) && !log.Contains("   at ", StringComparison.Ordinal), log);
    }

    [Fact]
    public async Task A_full_disk_refuses_uploads_until_there_is_room_and_loses_nothing()
    {
        using var scratch = new ScratchFolder();
        var mount = await ChildProcess.RunAsync("sh", ["-c", "mount -t tmpfs -o size=160m disdronet-test \"$0\"", scratch.FullName]);
        Assert.SkipUnless(mount.ExitCode == 0, $"A small disk cannot be mounted here: {mount.Error}");
        try
        {
            var temporary = Directory.CreateDirectory(scratch.PathOf("tmp")).FullName;
            await using var server = await ServerProcess.StartAsync(
                new ServerSettings(scratch.FullName) { Environment = new Dictionary<string, string> { ["ASPNETCORE_TEMP"] = temporary } });
            var (stations, late) = (await AddStationsAsync(server), await RemoteStation.AddAsync(server));
            await using var uploads = new SteadyUploads(stations, server);
            var large = SteadyUploads.PeaksCsv(new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc), 100_000);
            await uploads.ProgressAsync();

            await ChildProcess.RunAsync("dd", ["if=/dev/zero", $"of={scratch.PathOf("ballast")}", "bs=4096", "count=50000"]);
            await uploads.RefusalsAsync();
            await (await late.PostAsync("peaks", new ByteArrayContent(large))).JsonAsync(HttpStatusCode.ServiceUnavailable);
            File.Delete(scratch.PathOf("ballast"));
            await uploads.ProgressAsync();

            Assert.Equal(100_000, (int)(await late.UploadAsync("peaks", large))["accepted"]!);
            await uploads.AssertNothingLostOrDoubledAsync(server, server.ConnectionString);
            await Task.WhenAll(stations.Select(station => station.SettledCalibrationAsync()));
        }
        finally
        {
            await ChildProcess.RunAsync("umount", ["--lazy", scratch.FullName]);
        }
    }

    private static Task<RemoteStation[]> AddStationsAsync(ServerProcess server) => Task.WhenAll(Enumerable.Range(0, 4).Select(_ => RemoteStation.AddAsync(server)));

    private static async Task ExpectHealthAsync(ServerProcess server, HttpStatusCode expected)
    {
        using var probe = server.Client(null);
        await Eventually.ReadAsync(() => probe.GetAsync("/healthz/ready"), reply => reply.StatusCode == expected);
        Assert.Equal(expected, (await probe.GetAsync("/healthz")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await probe.GetAsync("/healthz/live")).StatusCode);
    }
}
