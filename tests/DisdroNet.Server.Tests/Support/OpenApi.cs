using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Support;

internal static class OpenApi
{
    public static IEnumerable<(string Path, string Method, JsonNode Operation)> OperationsOf(JsonNode document) =>
        document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject().Select(method => (path.Key, method.Key, method.Value!)));

    /// <summary>The schema itself, where this one only refers to it.</summary>
    public static JsonNode? Resolve(JsonNode document, JsonNode? schema) =>
        (string?)schema?["$ref"] is { } reference ? document["components"]!["schemas"]![reference.Split('/')[^1]] : schema;
}
