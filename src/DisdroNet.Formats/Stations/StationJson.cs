using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;
using DisdroNet.Core;
using DisdroNet.Formats.Clocks;

namespace DisdroNet.Formats.Stations;

/// <summary>Turns station.json into a document, and the serializer's complaints into a user's terms.</summary>
internal static class StationJson
{
    private const int MaxLength = 1 << 20;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static JsonTypeInfo<StationDocument> TypeInfo { get; } = new StationJsonContext(new JsonSerializerOptions(JsonSerializerDefaults.Web)
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        ReadCommentHandling = JsonCommentHandling.Skip,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new UtcTimeConverter() },
    }).StationDocument;

    public static string TextOf(Stream json)
    {
        using var reader = new StreamReader(json, leaveOpen: true);
        var (text, block) = (new StringBuilder(), new char[4096]);
        while (reader.Read(block) is > 0 and var count)
        {
            text.Append(
                block, 0, text.Length + count <= MaxLength ? count : throw new InputTooLargeException("The station's JSON is larger than 1 MB."));
        }

        return text.ToString();
    }

    /// <summary>The fields of a valid station that mean nothing here. A later version may have written them, or they may be misspelt.</summary>
    public static List<string> UnknownFields(string json)
    {
        using var document = JsonDocument.Parse(json, Lenient);
        return [.. UnknownFields(document.RootElement, TypeInfo, "")];
    }

    public static StationDocument Parse(string json)
    {
        CheckSyntax(json);
        try
        {
            return JsonSerializer.Deserialize(json, TypeInfo)!;
        }
        catch (JsonException error)
        {
            var field = error.Path?.TrimStart('$', '.');
            throw new BadInputException($"The station's {field} on line {error.LineNumber + 1} is given twice or is not {Expected(field)}.", error)
            {
                Line = error.LineNumber + 1,
            };
        }
    }

    private static IEnumerable<string> UnknownFields(JsonElement element, JsonTypeInfo type, string prefix)
    {
        if (element.ValueKind != JsonValueKind.Object)
        {
            return [];
        }

        Type? TypeOf(string name) =>
            type.ElementType ?? type.Properties.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.PropertyType;

        return element.EnumerateObject().SelectMany(field =>
            TypeOf(field.Name) is { } inner
                ? UnknownFields(field.Value, type.Options.GetTypeInfo(inner), $"{prefix}{field.Name}.")
                : [prefix + field.Name]);
    }

    private static void CheckSyntax(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Lenient);
            if (document.RootElement.ValueKind != JsonValueKind.Object)
            {
                throw new BadInputException("A station is a JSON object with an id and a sensor.");
            }
        }
        catch (JsonException error)
        {
            throw new BadInputException($"The station is not valid JSON at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}.", error)
            {
                Line = error.LineNumber + 1,
            };
        }
    }

    private static string Expected(string? field) => field?.Split('.')[^1].ToUpperInvariant() switch
    {
        "FROM" or "TO" or ['S', 'E', 'N', 'S', 'O', 'R', .., ']'] => "a time with its zone, such as 2025-06-01T12:00:00Z",
        "DATEORDER" => "dmy, mdy or ymd",
        "ID" or "NAME" or "FALLSPEED" or "GAUGEFROM" or "EXTINCTIONFROM" or "REASON" or "TIMEZONE" => "text in quotes",
        "CREATOR" or "INSTITUTION" or "LICENSE" or "WHERE" or "MODEL" or ['P', 'E', 'E', 'R', 'S', .., ']'] => "text in quotes",
        "COLUMN" or "UNIT" or "WINDCOLUMN" or "WINDUNIT" or "TEMPERATURECOLUMN" or "TEMPERATUREUNIT" => "text in quotes",
        "EXCLUSIONS" or "SENSORSWAPS" or "PEERS" => "a list",
        "SPREAD" => "a number, or a list of the amplitudes of a drip test",
        "CALIBRATES" => "true or false",
        "SENSOR" or "GAUGE" or "RADAR" or "ATTRIBUTION" or "FILES" or [.., ']'] => "an object",
        { } name when SeriesNames.Parse(name) is not null => "an object",
        _ => "a number",
    };

    /// <summary>Takes the spellings that a series does. No option settles a missing zone or an open order of dates here, so those are refused.</summary>
    private sealed class UtcTimeConverter : JsonConverter<DateTime>
    {
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.String && reader.TryGetDateTime(out var iso) && iso.Kind != DateTimeKind.Unspecified)
            {
                return reader.GetDateTimeOffset().UtcDateTime;
            }

            var text = reader.TokenType == JsonTokenType.Number ? Encoding.UTF8.GetString(reader.ValueSpan) : reader.GetString();
            return (StampParser.Parse(text) ?? StampParser.ParseUnix(text)) is { OffsetMinutes: { } offset } stamp
                && Enum.GetValues<DateOrder>().Select(stamp.ClockTime).OfType<DateTime>().Distinct().ToList() is [var local]
                ? DateTime.SpecifyKind(local.AddMinutes(-offset), DateTimeKind.Utc)
                : throw new JsonException();
        }

        public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Kind == DateTimeKind.Local ? value.ToUniversalTime() : DateTime.SpecifyKind(value, DateTimeKind.Utc));
    }
}

[JsonSerializable(typeof(StationDocument))]
internal sealed partial class StationJsonContext : JsonSerializerContext;
