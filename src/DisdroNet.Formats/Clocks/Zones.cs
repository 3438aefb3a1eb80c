using NodaTime;

namespace DisdroNet.Formats.Clocks;

/// <summary>Time zones as options and headers name them.</summary>
internal static class Zones
{
    /// <summary>The zone that an IANA name, in any letter case, or an offset stands for; null where there is none.</summary>
    public static DateTimeZone? Named(string name)
    {
        var cursor = new TextCursor(name.AsSpan().Trim());
        if (StampParser.TakeOffset(ref cursor) is { } minutes && cursor.Rest.IsEmpty)
        {
            return Fixed(minutes);
        }

        var id = DateTimeZoneProviders.Tzdb.Ids.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return id is null ? null : DateTimeZoneProviders.Tzdb[id];
    }

    public static DateTimeZone Fixed(int minutes) => DateTimeZone.ForOffset(Offset.FromSeconds(60 * minutes));

    /// <summary>The offset in a column's title such as "Date Time, GMT-05:00" or "time_utc"; null where it states none.</summary>
    public static short? OffsetIn(string title)
    {
        var start = Math.Max(
            title.LastIndexOf("UTC", StringComparison.OrdinalIgnoreCase), title.LastIndexOf("GMT", StringComparison.OrdinalIgnoreCase));
        var cursor = new TextCursor(start < 0 ? title.AsSpan(Math.Max(0, title.LastIndexOfAny(['+', '-']))) : title.AsSpan(start));
        if (start < 0 && cursor.Rest is not ['+' or '-', _, _, ':' or '0' or '3', _, ..])
        {
            return null;
        }

        // In "UTC offset 2" or "GMT plus 1", the name alone would be a wrong answer.
        var offset = StampParser.TakeOffset(ref cursor);
        return cursor.Rest.ContainsAnyInRange('0', '9') ? null : offset;
    }
}
