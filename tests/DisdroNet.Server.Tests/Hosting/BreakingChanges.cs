using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Hosting;

/// <summary>Finds what would break a client that was written against one OpenAPI document, were it served by another.</summary>
internal sealed class BreakingChanges(JsonNode kept, JsonNode served)
{
    private readonly HashSet<(JsonNode, JsonNode, bool)> compared = [];

    public List<string> Find() => [.. OpenApi.OperationsOf(kept).SelectMany(old => served["paths"]![old.Path]?[old.Method] is { } now
        ? Compare($"{old.Method} {old.Path}", old.Operation, now)
        : [$"{old.Method} {old.Path} is gone"])];

    private static JsonObject Members(JsonNode? node) => node?.AsObject() ?? [];

    private static IEnumerable<string> Values(JsonNode? list) => (list?.AsArray() ?? []).Select(value => $"{value}");

    private static Dictionary<string, JsonNode> ParametersOf(JsonNode operation) =>
        (operation["parameters"]?.AsArray() ?? []).ToDictionary(parameter => (string)parameter!["name"]!, parameter => parameter!);

    private static bool Is(JsonNode? node, string flag) => (bool?)node?[flag] == true;

    private IEnumerable<string> Compare(string place, JsonNode old, JsonNode now)
    {
        var (before, after) = (ParametersOf(old), ParametersOf(now));
        return
        [
            .. before.SelectMany(parameter => after.TryGetValue(parameter.Key, out var same)
                ? CompareSchemas($"{place} {parameter.Key}", parameter.Value["schema"], same["schema"], isInput: true)
                : [$"{place} {parameter.Key} is gone"]),
            .. after.Where(parameter => Is(parameter.Value, "required") && !Is(before.GetValueOrDefault(parameter.Key), "required"))
                .Select(parameter => $"{place} {parameter.Key} is now required"),
            .. Is(now["requestBody"], "required") && !Is(old["requestBody"], "required") ? [$"{place} body is now required"] : Array.Empty<string>(),
            .. CompareContent($"{place} body", old["requestBody"], now["requestBody"], isInput: true),
            .. Members(old["responses"]).Where(reply => reply.Key.StartsWith('2')).SelectMany(reply => now["responses"]?[reply.Key] is { } same
                ? CompareContent($"{place} {reply.Key}", reply.Value, same, isInput: false)
                : [$"{place} {reply.Key} is gone"]),
        ];
    }

    private IEnumerable<string> CompareContent(string place, JsonNode? old, JsonNode? now, bool isInput) =>
        Members(old?["content"]).SelectMany(media => now?["content"]?[media.Key] is { } same
            ? CompareSchemas(place, media.Value!["schema"], same["schema"], isInput)
            : [$"{place} {media.Key} is gone"]);

    private List<string> CompareSchemas(string place, JsonNode? oldSchema, JsonNode? newSchema, bool isInput)
    {
        if (OpenApi.Resolve(kept, oldSchema) is not { } old || OpenApi.Resolve(served, newSchema) is not { } now || !compared.Add((old, now, isInput)))
        {
            return [];
        }

        // A client may go on sending what it could send, and counting on what it could count on.
        var (wide, narrow) = isInput ? (now, old) : (old, now);
        List<string> breaks = $"{old["type"]}" != $"{now["type"]}" ? [$"{place} is now {now["type"]}"]
            : Is(narrow, "nullable") && !Is(wide, "nullable") ? [$"{place} differs in allowing null"]
            : [];
        return
        [
            .. breaks,
            .. Values(wide["required"]).Except(Values(narrow["required"])).Select(field => $"{place}.{field} differs in being required"),
            .. Values(now["enum"] is null ? null : old["enum"]).Except(Values(now["enum"])).Select(value => $"{place} '{value}' is gone"),
            .. CompareSchemas($"{place}[]", old["items"], now["items"], isInput),
            .. CompareSchemas($"{place}.*", old["additionalProperties"] as JsonObject, now["additionalProperties"] as JsonObject, isInput),
            .. Members(old["properties"]).SelectMany(field => now["properties"]?[field.Key] is { } same
                ? CompareSchemas($"{place}.{field.Key}", field.Value, same, isInput)
                : [$"{place}.{field.Key} is gone"]),
        ];
    }
}
