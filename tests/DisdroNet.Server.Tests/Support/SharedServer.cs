using System.Net.Http.Json;
using Npgsql;

[assembly: AssemblyFixture(typeof(SharedServer))]

namespace DisdroNet.Server.Tests.Support;

/// <summary>One server with an administrator's account, for all the tests that only add stations of their own. It starts when first asked for.</summary>
public sealed class SharedServer : IAsyncDisposable
{
    public const string AdminName = "operator";
    public const string Password = "a long enough password";

    private readonly ScratchFolder data = new();
    private readonly Lazy<Task<ServerProcess>> server;

    public SharedServer() => server = new(StartAsync);

    public Task<ServerProcess> GetAsync() => server.Value;

    public async Task<RemoteStation> AddStationAsync(Formats.StationDocument? station = null) => await RemoteStation.AddAsync(await GetAsync(), station);

    /// <returns>The id and the secret of a new token of a user.</returns>
    public async Task<(long Id, string Token)> SignInProgramAsync(string userName = AdminName)
    {
        using var nobody = (await GetAsync()).Client(null);
        var issued = await (await nobody.PostAsJsonAsync("/api/v1/tokens", new { userName, password = Password })).JsonAsync(HttpStatusCode.Created);
        return ((long)issued["id"]!, (string)issued["token"]!);
    }

    /// <summary>One value from behind the API.</summary>
    public async Task<T?> QueryAsync<T>(string sql, params object[] values)
    {
        await using var connection = new NpgsqlConnection((await GetAsync()).ConnectionString);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
        return await command.ExecuteScalarAsync() is T value ? value : default;
    }

    public async ValueTask DisposeAsync()
    {
        if (server.IsValueCreated && server.Value.IsCompletedSuccessfully)
        {
            await server.Value.Result.DisposeAsync();
        }

        data.Dispose();
    }

    private async Task<ServerProcess> StartAsync()
    {
        var started = await ServerProcess.StartAsync(new ServerSettings(data.FullName));
        using var person = started.Client(null);
        using var created = await Forms.SubmitAsync(person, started.SetupPath, AdminName, Password);
        Assert.Equal(HttpStatusCode.Redirect, created.StatusCode);
        return started;
    }
}
