using DisdroNet.Formats.Input;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Tables;

/// <summary>Finds the table in lines of text, by trying each separator and keeping the one under which most rows have a time.</summary>
internal static class TableFinder
{
    /// <returns>Null where no row has a time and no header names one.</returns>
    public static Table? Find(IReadOnlyList<Line> sample, IEnumerable<Line> lines)
    {
        var splits = Cells.Separators
            .Where(separator => separator == '\t' || (separator != ' ' && sample.Any(line => line.Text.Contains(separator))))
            .Select(separator => Split.Of(sample, separator))
            .ToList();
        var best = splits.MaxBy(split => (split.Score, split.SeparatesData))!;

        // Blanks occur inside cells too, so they must do much better than any other separator.
        var spaced = best.Score < 3 * sample.Count ? Split.Of(sample, ' ') : null;
        best = spaced?.Score > 1.5 * best.Score ? spaced! : best;
        if (best.Time is null)
        {
            best = splits.Append(spaced).OfType<Split>().Select(split => split with { Time = NamedTime(split.Rows, split.Separator == ' ') })
                .MaxBy(split => (split.Time is not null, split.Separator == ' ' ? 0 : split.Rows.Sum(row => row.Cells.Length)))!;
        }

        return best.Time is not { } time
            ? null
            : new Table(best.Rows, lines.Select(line => Row.Of(line, best.Separator)), time, best.Separator, Header.Find(best.Rows, time));
    }

    /// <summary>The first column that a header calls a time, for a table in which no time can be read.</summary>
    /// <param name="firstOnly">Whether cells are words, so that any sentence might mention a time.</param>
    public static TimeColumns? NamedTime(IEnumerable<Row> sample, bool firstOnly = false) => sample
        .Select(row => Array.FindIndex(row.Cells, cell => new Title(cell).BeginsWithTime && !cell.Contains('{')))
        .Where(index => index == 0 || (index > 0 && !firstOnly))
        .Select(TimeColumns.At)
        .FirstOrDefault();

    private sealed record Split(char Separator, List<Row> Rows, TimeColumns? Time)
    {
        public int Score { get; } = Time?.Score(Rows) ?? 0;

        public bool SeparatesData => Rows.Any(row => row.Cells.Length > 1 && Time?.Parse(row) is not null);

        public static Split Of(IReadOnlyList<Line> sample, char separator)
        {
            List<Row> rows = [.. sample.Select(line => Row.Of(line, separator))];
            return new Split(separator, rows, TimeColumns.Find(rows, spaceSeparated: separator == ' '));
        }
    }
}
