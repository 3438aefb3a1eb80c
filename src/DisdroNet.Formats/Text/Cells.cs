using System.Text;

namespace DisdroNet.Formats.Text;

/// <summary>
/// Splits a line into trimmed cells. Loggers break the rules of CSV, so a quote counts only at the start of a cell,
/// and one that is never closed ends with its line. A space as the separator stands for any run of blanks.
/// </summary>
internal static class Cells
{
    /// <summary>In the order in which they are preferred where several fit.</summary>
    public const string Separators = "\t;|, ";

    public static string[] Split(string line, char separator)
    {
        var cells = new List<string>();
        var rest = separator == ' ' ? line.Replace('\t', ' ').AsSpan().Trim(' ') : line;
        while (true)
        {
            rest = rest.TrimStart(' ');
            var quoted = rest.StartsWith('"') ? TakeQuoted(ref rest) : null;
            var end = rest.IndexOf(separator);
            var tail = (end < 0 ? rest : rest[..end]).Trim();
            cells.Add(quoted is not null ? string.Concat(quoted, tail).Trim() : tail.ToString());
            if (end < 0)
            {
                return [.. cells];
            }

            rest = rest[(end + 1)..];
        }
    }

    /// <summary>The separator that occurs most often outside quotes. A blank counts only where there is hardly another.</summary>
    public static char Commonest(string line)
    {
        Span<int> counts = stackalloc int[Separators.Length];
        var quoted = false;
        foreach (var letter in line)
        {
            quoted ^= letter == '"';
            if (!quoted && letter is '\t' or ';' or '|' or ',' or ' ')
            {
                counts[Separators.IndexOf(letter)] += letter == ' ' ? 1 : 16;
            }
        }

        var best = 0;
        for (var i = 1; i < counts.Length; i++)
        {
            best = counts[i] > counts[best] ? i : best;
        }

        return Separators[best];
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public static int Width(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    private static string TakeQuoted(ref ReadOnlySpan<char> rest)
    {
        var text = new StringBuilder();
        while (rest.StartsWith('"'))
        {
            var close = rest[1..].IndexOf('"');
            text.Append(close < 0 ? rest[1..] : rest.Slice(1, close));
            rest = close < 0 ? [] : rest[(close + 2)..];
            text.Append('"', rest.StartsWith('"') ? 1 : 0);
        }

        return text.ToString();
    }
}
