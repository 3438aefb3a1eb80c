using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Storage;

/// <summary>Opens the databases of earlier releases, as pg_dump and as the server's own backup wrote them.</summary>
public sealed class KeptDatabaseTests(SharedServer shared)
{
    public static TheoryData<string> Kept => [.. KeptReleases.Files("*.sql.gz").Concat(KeptReleases.Files("*.backup")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Kept))]
    public async Task An_earlier_release_s_database_opens_with_its_records_results_keys_and_users(string name)
    {
        using var scratch = new ScratchFolder();
        var database = await Sql.CreateDatabaseAsync((await shared.GetAsync()).ConnectionString);
        Dictionary<string, string> environment = new() { ["ConnectionStrings__DisdroNet"] = database };
        var (path, release) = (Path.Combine(KeptReleases.Folder, name), name.Replace(".sql.gz", "", StringComparison.Ordinal).Replace(".backup", "", StringComparison.Ordinal));
        if (name.EndsWith(".backup", StringComparison.Ordinal))
        {
            (await ChildProcess.RunAsync(ServerProcess.Program, ["restore", path], environment)).EnsureSuccess();
        }
        else
        {
            using var script = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
            await Sql.QueryAsync<object>(database, await script.ReadToEndAsync());
        }

        await using var server = await ServerProcess.StartAsync(new ServerSettings(scratch.FullName) { Environment = environment });

        var expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(KeptReleases.Folder, $"{release}.json")))!;
        var station = new RemoteStation(server, (string)expected["id"]!, (string)expected["uploadKey"]!);
        var result = await station.GetAsync($"/calibrations/{expected["calibrationId"]}");
        Assert.Equal((double)expected["gamma"]!, (double)result["gamma"]!);
        Assert.Equal(release.StartsWith("0.1.0", StringComparison.Ordinal) ? null : release, (string?)result["version"]);
        foreach (var file in KeptReleases.Files($"{release}.*.csv.gz"))
        {
            // Every record reads back as it was sent, since each is found to be a duplicate.
            var series = file.Split('.')[^3];
            var receipt = await station.UploadAsync(series, await File.ReadAllBytesAsync(file));
            Assert.Equal((0, await station.CountAsync(series)), ((long)receipt["accepted"]!, (long)receipt["duplicates"]!));
        }

        var weather = await station.CountAsync("weather");
        await station.UploadAsync("weather", "time,wind_m_per_s\n2025-08-01T00:00:00Z,2\n");
        Assert.Equal(weather + 1, await station.CountAsync("weather"));
        if (expected["withdrawalId"] is { } keptWithdrawal)
        {
            var tips = await station.CountAsync("tips");
            await station.ChangeAsync(HttpMethod.Delete, $"/withdrawals/{keptWithdrawal}");
            using var logged = await station.SendAsync(HttpMethod.Get, $"/uploads/{expected["withdrawnUploadId"]}/file");
            Assert.Equal(tips + 1, await station.CountAsync("tips"));
            Assert.StartsWith("Date,Rain (mm)", await logged.Content.ReadAsStringAsync(), StringComparison.Ordinal);
        }

        // A period reaches the records that came before uploads had ids.
        var held = await station.HoldingsAsync(database);
        var withdrawal = await station.ChangeAsync(HttpMethod.Delete, $"/peaks?from={(await station.GetAsync())["firstRecordAt"]}&to=2100-01-01");
        Assert.Equal(0, await station.CountAsync("peaks"));
        Assert.Contains("withdrawn", $"{(await station.GetAsync($"/calibrations/{expected["calibrationId"]}"))["reasons"]![0]}", StringComparison.Ordinal);
        await station.ChangeAsync(HttpMethod.Delete, $"/withdrawals/{withdrawal["withdrawalId"]}");
        Assert.Equal(held, await station.HoldingsAsync(database));

        await station.UploadAsync("tips", "time\n2025-08-01T00:00:00Z\n");
        Assert.True((long)(await station.SettledCalibrationAsync())["id"]! > (long)result["id"]!);
        using var program = server.Client(null);
        await (await program.PostAsJsonAsync("/api/v1/tokens", new { userName = SharedServer.AdminName, password = SharedServer.Password })).JsonAsync(HttpStatusCode.Created);
    }
}
