using System.Text.Json.Nodes;
using DisdroNet.Formats;

namespace DisdroNet.Server.Stations;

internal static class SettingsChange
{
    /// <summary>The fields that differ, each with its old and new value, for the audit trail. Null where none does.</summary>
    public static string? Describe(StationDocument before, StationDocument after)
    {
        var (old, now) = (FieldsOf(before), FieldsOf(after));
        var changes = old.Keys.Union(now.Keys)
            .Where(field => old.GetValueOrDefault(field) != now.GetValueOrDefault(field))
            .Select(field => $"{field} from {old.GetValueOrDefault(field, "unset")} to {now.GetValueOrDefault(field, "unset")}")
            .ToList();
        return changes.Count == 0 ? null : $"Changed {string.Join("; ", changes)}.";
    }

    private static Dictionary<string, string> FieldsOf(StationDocument station) => Flatten(JsonNode.Parse(station.ToJson())).ToDictionary();

    private static IEnumerable<(string Field, string Value)> Flatten(JsonNode? node) => node switch
    {
        null => [],
        JsonObject fields => fields.SelectMany(field => Flatten(field.Value)),
        JsonValue value => [(node.GetPath()[2..], value.ToString())],
        _ => [(node.GetPath()[2..], node.ToJsonString())],
    };
}
