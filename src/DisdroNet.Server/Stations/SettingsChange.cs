using System.Text.Json.Nodes;
using DisdroNet.Formats;

namespace DisdroNet.Server.Stations;

internal static class SettingsChange
{
    /// <summary>What differs, in sentences for the audit trail. Null where nothing does.</summary>
    public static string? Describe(StationDocument before, StationDocument after)
    {
        var (old, now) = (FieldsOf(before), FieldsOf(after));
        var fields = old.Keys.Union(now.Keys)
            .Where(field => old.GetValueOrDefault(field) != now.GetValueOrDefault(field))
            .Select(field => $"{field} from {old.GetValueOrDefault(field, "unset")} to {now.GetValueOrDefault(field, "unset")}")
            .ToList();
        var sentences = Added(before.SensorSwaps, after.SensorSwaps).Select(swap => $"Logged a sensor swap at {swap:u}.")
            .Concat(Added(after.SensorSwaps, before.SensorSwaps).Select(swap => $"Removed the sensor swap at {swap:u}."))
            .Concat(Added(before.Exclusions, after.Exclusions).Select(period => $"Excluded {Spell(period)}."))
            .Concat(Added(after.Exclusions, before.Exclusions).Select(period => $"Stopped excluding {Spell(period)}."))
            .Concat(fields.Count == 0 ? [] : [$"Changed {string.Join("; ", fields)}."]);
        return string.Join(' ', sentences) is { Length: > 0 } text ? text : null;
    }

    private static IEnumerable<T> Added<T>(IReadOnlyList<T>? before, IReadOnlyList<T>? after) => (after ?? []).Except(before ?? []);

    private static string Spell(ExclusionDocument period) => $"{period.From:u} to {period.To:u}{(period.Reason is null ? "" : $" ({period.Reason})")}";

    private static Dictionary<string, string> FieldsOf(StationDocument station)
    {
        var fields = Flatten(JsonNode.Parse((station with { SensorSwaps = null, Exclusions = null }).ToJson())).ToDictionary();
        if (station.Sensor.Spread is { Drips.Count: > 0 } test)
        {
            fields["sensor.spread"] = $"{test.ToSpread().Value:G6} ({test.Drips.Count} drips)";
        }

        return fields;
    }

    private static IEnumerable<(string Field, string Value)> Flatten(JsonNode? node) => node switch
    {
        null => [],
        JsonObject fields => fields.SelectMany(field => Flatten(field.Value)),
        JsonArray items => [(node.GetPath()[2..], string.Join(", ", items))],
        _ => [(node.GetPath()[2..], node.ToString())],
    };
}
