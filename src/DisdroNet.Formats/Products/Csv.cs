using System.Buffers;
using System.Globalization;
using System.Text;

namespace DisdroNet.Formats.Products;

/// <summary>
/// Writes tables as CSV (RFC 4180) that is safe to open in a spreadsheet. A cell's type decides how it is written: numbers as numbers,
/// times as ISO 8601 in UTC, null and NaN as nothing, and all else as text that no spreadsheet will run as a formula.
/// </summary>
public static class Csv
{
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@＝＋－＠");
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>A small table as a whole file. It starts with a byte-order mark, without which Excel misreads UTF-8.</summary>
    public static byte[] ToBytes(IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows) =>
        [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(string.Concat(rows.Prepend(header).Select(Line)))];

    /// <summary>A table of any length, as UTF-8 without a byte-order mark. The stream is left open.</summary>
    public static async Task WriteAsync(
        Stream output, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows, CancellationToken cancellation = default)
    {
        await using var writer = new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        foreach (var row in rows.Prepend(header))
        {
            await writer.WriteAsync(Line(row).AsMemory(), cancellation);
        }
    }

    internal static string Line(IEnumerable<object?> cells) => string.Join(',', cells.Select(Cell)) + "\n";

    internal static string Cell(object? value) => value switch
    {
        null => "",
        double number when !double.IsFinite(number) => "",
        float number when !float.IsFinite(number) => "",
        double or float or decimal or long or int or short => ((IFormattable)value).ToString(null, CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        DateTimeOffset time => Cell(time.UtcDateTime),
        _ => Text(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
    };

    private static string Text(string text)
    {
        var guarded = text.AsSpan().TrimStart() is [var first, ..] && FormulaStarts.Contains(first) ? "'" + text : text;
        return guarded.AsSpan().ContainsAny(NeedQuotes) ? $"\"{guarded.Replace("\"", "\"\"")}\"" : guarded;
    }
}
