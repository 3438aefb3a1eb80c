using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Hosting;

public sealed class ApiDescriptionTests(SharedServer shared)
{
    [Fact]
    public async Task Swagger_describes_every_route_parameter_and_field_of_a_request()
    {
        using var nobody = (await shared.GetAsync()).Client(null);
        var document = (await nobody.GetFromJsonAsync<JsonNode>("/swagger/v1/swagger.json"))!;
        List<(string Name, string? Description)> parts = [];
        foreach (var (path, method, operation) in OpenApi.OperationsOf(document))
        {
            var fields = OpenApi.Resolve(document, operation["requestBody"]?["content"]?["application/json"]?["schema"])?["properties"]?.AsObject() ?? [];
            parts.Add(($"{method} {path}", (string?)operation["summary"]));
            parts.AddRange((operation["parameters"]?.AsArray() ?? []).Select(parameter => ($"{method} {path}: {parameter!["name"]}", (string?)parameter["description"])));
            parts.AddRange(fields.Where(field => field.Value!["$ref"] is null).Select(field => ($"{method} {path}: {field.Key}", (string?)field.Value!["description"])));
        }

        var bare = parts.Where(part => string.IsNullOrWhiteSpace(part.Description)).Select(part => part.Name).ToList();
        Assert.True(bare.Count == 0 && parts.Count > 300, $"Of {parts.Count}, give these an XML <param>, or a note with Describing:\n{string.Join('\n', bare)}");
    }
}
