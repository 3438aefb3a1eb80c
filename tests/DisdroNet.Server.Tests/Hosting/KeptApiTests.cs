using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Hosting;

public sealed class KeptApiTests(SharedServer shared)
{
    public static TheoryData<string> Documents => [.. KeptReleases.Files("*.openapi.json").Select(path => Path.GetFileName(path))];

    private static JsonNode Kept => Read("0.1.0.openapi.json");

    [Theory]
    [MemberData(nameof(Documents))]
    public async Task The_api_still_offers_all_that_each_release_promised(string name)
    {
        using var nobody = (await shared.GetAsync()).Client(null);

        var breaks = new BreakingChanges(Read(name), (await nobody.GetFromJsonAsync<JsonNode>("/swagger/v1/swagger.json"))!).Find();

        Assert.True(breaks.Count == 0, string.Join('\n', breaks));
    }

    [Theory]
    [InlineData("paths|/healthz", null, "get /healthz is gone")]
    [InlineData("components|schemas|UploadReceipt|properties|accepted", null, "accepted is gone")]
    [InlineData("components|schemas|UploadReceipt|properties|accepted|type", "\"string\"", "accepted is now string")]
    [InlineData("components|schemas|UploadReceipt|properties|accepted|nullable", "true", "allowing null")]
    [InlineData("components|schemas|TokenRequest|required", """["name"]""", "name differs in being required")]
    [InlineData("components|schemas|Verdict|enum", """["calibrated", "insufficient"]""", "'weak' is gone")]
    [InlineData("paths|/healthz|get|parameters", """[{ "name": "deep", "in": "query", "required": true }]""", "deep is now required")]
    [InlineData("paths|/healthz|get|parameters", """[{ "name": "deep", "in": "query" }]""", null)]
    [InlineData("paths|/healthz|get|summary", "\"Reworded.\"", null)]
    [InlineData("paths|/new", """{ "get": {} }""", null)]
    [InlineData("components|schemas|UploadReceipt|properties|extra", """{ "type": "string" }""", null)]
    public void A_change_is_a_break_only_where_a_client_would_notice(string place, string? newValue, string? expected)
    {
        var (changed, steps) = (Kept, place.Split('|'));
        var parent = steps[..^1].Aggregate(changed, (node, step) => node[step]!).AsObject();
        parent.Remove(steps[^1]);
        if (newValue is not null)
        {
            parent[steps[^1]] = JsonNode.Parse(newValue);
        }

        var breaks = new BreakingChanges(Kept, changed).Find();

        Assert.Equal(expected is null, breaks.Count == 0);
        Assert.All(breaks, found => Assert.Contains(expected!, found, StringComparison.Ordinal));
    }

    private static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(KeptReleases.Folder, name)))!;
}
