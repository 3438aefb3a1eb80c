using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Testing.Servers;

/// <summary>A station on a server: uploads go with its key, and reads with the administrator's token.</summary>
public sealed record RemoteStation(ServerProcess Server, string Id, string Key)
{
    public string Path => $"/api/v1/stations/{Id}";

    /// <summary>Adds a station under an id of its own, so that tests can share a server.</summary>
    public static async Task<RemoteStation> AddAsync(ServerProcess server, StationDocument? station = null)
    {
        station ??= new StationDocument { Id = "plain", Sensor = new() { AreaCm2 = 58 }, Gauge = new() { TipDepthMm = 0.254 } };
        using var admin = server.Client();
        using var body = new StringContent((station with { Id = $"{station.Id}-{Guid.NewGuid().ToString()[..8]}" }).ToJson());
        var reply = await (await admin.PostAsync("/api/v1/stations", body)).JsonAsync(HttpStatusCode.Created);
        return new RemoteStation(server, (string)reply["id"]!, (string)reply["uploadKey"]!);
    }

    public static byte[] CsvOf(SeriesKind series, Observations observations)
    {
        using var csv = new MemoryStream();
        SeriesWriter.WriteCsv(csv, series, observations);
        return csv.ToArray();
    }

    /// <param name="series">The route's last segment, with any query.</param>
    public async Task<HttpResponseMessage> PostAsync(string series, HttpContent body)
    {
        using var client = Server.Client(Key);
        return await client.PostAsync($"{Path}/{series}", body);
    }

    /// <returns>The receipt.</returns>
    public async Task<JsonNode> UploadAsync(string series, byte[] body) => await (await PostAsync(series, new ByteArrayContent(body))).JsonAsync();

    public Task<JsonNode> UploadAsync(string series, string body) => UploadAsync(series, System.Text.Encoding.UTF8.GetBytes(body));

    public async Task UploadAsync(Observations observations)
    {
        foreach (var series in Enum.GetValues<SeriesKind>().Where(series => observations.CountOf(series) > 0))
        {
            await UploadAsync(series.Name(), CsvOf(series, observations));
        }
    }

    /// <summary>Sends a folder's files as they are.</summary>
    public async Task UploadFolderAsync(string folder)
    {
        foreach (var series in Enum.GetValues<SeriesKind>())
        {
            foreach (var file in StationFolder.FilesOf(folder, series))
            {
                await UploadAsync(series.Name(), await File.ReadAllBytesAsync(file));
            }
        }
    }

    /// <summary>Calls one of the station's routes as the administrator.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpMethod method, string route, HttpContent? body = null)
    {
        using var admin = Server.Client();
        return await admin.SendAsync(new HttpRequestMessage(method, Path + route) { Content = body });
    }

    public async Task<JsonNode> GetAsync(string route = "") => await (await SendAsync(HttpMethod.Get, route)).JsonAsync();

    public async Task<long> CountAsync(string series) => (long)(await GetAsync())["counts"]![series]!;

    /// <summary>The calibration in force, once no job is owed to the station.</summary>
    public async Task<JsonNode> SettledCalibrationAsync(string query = "")
    {
        await Eventually.ReadAsync(() => GetAsync("/calibration/job"), job => (bool)job["pending"]! == false);
        return await GetAsync($"/calibration{query}");
    }
}

public static class Replies
{
    /// <summary>The body of a reply that must have this status.</summary>
    public static async Task<JsonNode> JsonAsync(this HttpResponseMessage reply, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using (reply)
        {
            return reply.StatusCode == expected
                ? (await reply.Content.ReadFromJsonAsync<JsonNode>())!
                : throw new HttpRequestException($"Expected {expected}, and got {reply.StatusCode}: {await reply.Content.ReadAsStringAsync()}");
        }
    }
}
