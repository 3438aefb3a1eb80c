using System.Net.Http.Json;
using System.Text.Json.Nodes;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Support;

/// <summary>What an operator does and sees through the API.</summary>
internal static class Operating
{
    public static StationDocument Plain { get; } = new() { Id = "plain", Sensor = new() { AreaCm2 = 58 }, Gauge = new() { TipDepthMm = 0.254 } };

    /// <summary>A word that nothing else on the shared server holds.</summary>
    public static string Unique(string stem) => $"{stem}-{Guid.NewGuid().ToString()[..8]}";

    public static async Task<JsonNode> ReadAsync(this ServerProcess server, string route)
    {
        using var admin = server.Client();
        return await (await admin.GetAsync($"/api/v1{route}")).JsonAsync();
    }

    public static async Task<HttpResponseMessage> ChangeAsync(this ServerProcess server, HttpMethod method, string route, object? body = null)
    {
        using var admin = server.Client();
        return await admin.SendAsync(new(method, $"/api/v1{route}") { Content = body as HttpContent ?? (body is null ? null : JsonContent.Create(body)) });
    }

    public static async Task<JsonNode> ChangeAsync(this RemoteStation station, HttpMethod method, string route, object? body = null) =>
        await (await station.Server.ChangeAsync(method, $"/stations/{station.Id}{route}", body)).JsonAsync();

    /// <summary>What a refusal with this status says.</summary>
    public static async Task<string> RefusalAsync(this Task<HttpResponseMessage> call, HttpStatusCode status) =>
        (string)(await (await call).JsonAsync(status))["detail"]!;

    /// <summary>One field of each item of a page.</summary>
    public static string[] Column(this JsonNode page, string field) => [.. page["items"]!.AsArray().Select(item => $"{item![field]}")];

    public static Task<JsonNode> StatusWhenAsync(this RemoteStation station, Func<JsonNode, bool> condition) =>
        Eventually.ReadAsync(async () => (await station.Server.ReadAsync($"/overview?search={station.Id}"))["items"]![0]!, condition);

    /// <summary>The station's alerts of a kind, newest first, once there are some and the newest is open or resolved.</summary>
    public static Task<JsonNode[]> AlertsWhenAsync(this RemoteStation station, string kind, bool isOpen) => Eventually.ReadAsync(
        async () => (await station.Server.ReadAsync($"/alerts?state=all&station={station.Id}"))["items"]!.AsArray()
            .OfType<JsonNode>().Where(alert => (string)alert["kind"]! == kind).ToArray(),
        alerts => alerts is [var newest, ..] && newest["resolvedAt"] is null == isOpen);

    /// <summary>As if its last upload had come two hours ago.</summary>
    public static async Task FallSilentAsync(this RemoteStation station)
    {
        await using var database = Npgsql.NpgsqlDataSource.Create(station.Server.ConnectionString);
        await using var command = database.CreateCommand("UPDATE stations SET last_contact_at = now() - interval '2 hours' WHERE id = $1");
        command.Parameters.AddWithValue(station.Id);
        await command.ExecuteNonQueryAsync();
    }

    public static Task<JsonNode> CallHomeAsync(this RemoteStation station) => station.UploadAsync("tips", "time\n2025-06-01T00:00:00Z\n");

    /// <summary>A user with the shared password.</summary>
    public static async Task<(string Id, string Name)> AddUserAsync(this ServerProcess server, string role)
    {
        var request = new { userName = Unique(role), password = SharedServer.Password, role };
        return ((string)(await (await server.ChangeAsync(HttpMethod.Post, "/users", request)).JsonAsync(HttpStatusCode.Created))["id"]!, request.userName);
    }
}
