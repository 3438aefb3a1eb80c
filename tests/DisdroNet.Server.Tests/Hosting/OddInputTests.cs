using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Hosting;

[Collection<OnHostedServer>]
public sealed partial class OddInputTests(HostedServer server)
{
    private const string StationId = "odd";

    private static readonly string[] Texts = ["a\0b", "", "'\"<%;--", new('x', 3000)];
    private static readonly string[] Numbers = ["0", "-1", "2147483647", "1e308", "1e-308", "NaN", "Infinity"];
    private static readonly string[] Times = ["0001-01-01T00:00:00Z", "9999-12-31T23:59:59.9999999Z", "0001-01-01T00:00:00+14:00", "2025-06-01T00:30", "2025-02-30"];
    private static readonly string[] Bodies = ["", "null", "[]", "{}", "{"];
    private static readonly string[] JsonTexts = ["\"a\\u0000 long enough text\"", "\"\\ud800 long enough text\"", "null", $"\"{new string('x', 10_000)}\""];

    [Fact]
    public async Task No_odd_value_in_a_route_a_query_or_a_body_is_answered_with_a_500()
    {
        using var admin = server.Client();
        await AddRainAsync(admin);
        var api = (await admin.GetFromJsonAsync<JsonNode>("/swagger/v1/swagger.json"))!;
        var (failures, calls) = (new List<string>(), 0);

        // The reads come first, while the station is as it was made.
        foreach (var (path, method, operation) in OpenApi.OperationsOf(api).OrderBy(operation => operation.Method != "get"))
        {
            foreach (var (url, body) in OddCalls(api, path, operation))
            {
                using var request = new HttpRequestMessage(new HttpMethod(method), url) { Content = body is null ? null : new StringContent(body, null, "application/json") };
                using var reply = await admin.SendAsync(request);
                failures.AddRange(reply.StatusCode >= HttpStatusCode.InternalServerError ? [$"{method} {url[..Math.Min(150, url.Length)]} {body?[..Math.Min(100, body.Length)]}"] : []);
                calls++;
            }
        }

        Assert.True(failures.Count == 0 && calls > 200, $"Of {calls} calls:\n{string.Join('\n', failures)}");
    }

    [Fact]
    public async Task A_time_with_no_zone_in_a_query_is_utc()
    {
        using var admin = server.Client();
        await server.AddStationAsync("zoneless");

        var withNone = await admin.GetAsync("/api/v1/stations/zoneless/calibrations?from=2025-06-01T00:00:00Z&to=2025-06-01T00:00:00");
        var withOneSecond = await admin.GetAsync("/api/v1/stations/zoneless/calibrations?from=2025-06-01T00:00:00Z&to=2025-06-01T00:00:01");

        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.OK), (withNone.StatusCode, withOneSecond.StatusCode));
    }

    private static IEnumerable<(string Url, string? Body)> OddCalls(JsonNode api, string path, JsonNode operation)
    {
        foreach (var parameter in operation["parameters"]?.AsArray() ?? [])
        {
            var (name, schema) = ((string)parameter!["name"]!, parameter["schema"]!);
            var values = (string?)schema["format"] == "date-time" ? Times : (string?)schema["type"] is "integer" or "number" ? Numbers : Texts;
            foreach (var value in values.Select(Uri.EscapeDataString))
            {
                yield return ((string)parameter["in"]! == "path" ? Fill(path.Replace($"{{{name}}}", value, StringComparison.Ordinal)) : $"{Fill(path)}?{name}={value}", null);
            }
        }

        if (operation["requestBody"]?["content"]?["application/json"] is { } json)
        {
            var fields = OpenApi.Resolve(api, json["schema"])?["properties"]?.AsObject().Where(field => (string?)field.Value!["type"] == "string").ToList() ?? [];
            foreach (var body in JsonTexts.Select(text => $"{{{string.Join(',', fields.Select(field => $"\"{field.Key}\":{text}"))}}}").Concat(Bodies).Distinct())
            {
                yield return (Fill(path), body);
            }
        }
    }

    private static string Fill(string path) => Placeholder().Replace(path, name => name.Value == "{id}" ? StationId : "1");

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();

    private async Task AddRainAsync(HttpClient admin)
    {
        await server.AddStationAsync(StationId);
        var rain = SimulatedRain.Storm.Model.Observe(depthM: 5e-3);
        foreach (var series in Enum.GetValues<SeriesKind>().Where(series => rain.CountOf(series) > 0))
        {
            await (await admin.PostAsync($"/api/v1/stations/{StationId}/{series.Name()}", new ByteArrayContent(RemoteStation.CsvOf(series, rain)))).JsonAsync();
        }

        await Eventually.ReadAsync(() => admin.GetFromJsonAsync<JsonNode>($"/api/v1/stations/{StationId}/calibration/job"), job => !(bool)job!["pending"]!);
    }
}
