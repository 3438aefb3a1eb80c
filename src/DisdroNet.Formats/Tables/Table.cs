using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Tables;

/// <summary>Rows with a time each, whose layout is learnt from the first of them.</summary>
internal sealed class Table
{
    private readonly IEnumerable<Row> rows;
    private readonly List<Row> above;

    /// <param name="separator">Null for a table that was never text.</param>
    public Table(List<Row> sample, IEnumerable<Row> rows, TimeColumns time, char? separator, Header header)
    {
        (this.rows, above, Time, Separator) = (rows.Skip(header.Length), sample[..header.Length], time, separator);
        Sample = [.. sample.Skip(header.Length).Where(row => time.Parse(row) is not null)];
        Names = Aligned(header.Names);
        var below = header.Below.Select(row => Aligned(row)).OfType<Row>().ToList();
        var width = Names?.Width ?? Sample.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        Columns = [.. Enumerable.Range(0, width).Select(index => new Column(index, Names?[index] ?? "", [.. below.Select(row => row[index])]))];
        Clock = new Clock(Columns.Where(column => time.Indexes.Contains(column.Index))
            .SelectMany(column => column.Below.Prepend(column.Name)).Select(Zones.OffsetIn).FirstOrDefault(offset => offset is not null));
    }

    public TimeColumns Time { get; }

    public char? Separator { get; }

    /// <summary>The header's row of names, if it has one.</summary>
    public Row? Names { get; }

    public IReadOnlyList<Column> Columns { get; }

    public Clock Clock { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<Row> Sample { get; }

    public bool IsToa5 => above.Any(row => row[0].Equals("TOA5", StringComparison.OrdinalIgnoreCase));

    public bool IsHobo => above.Any(row => row[0].StartsWith("Plot Title", StringComparison.OrdinalIgnoreCase))
        || Columns.Any(column => column.Name.Contains("LGR S/N", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the time column has the name that DisdroNet's own files give it.</summary>
    public bool HasOwnTimeName => Time.Indexes is [var index] && index < Columns.Count && Columns[index].Title.Key == "time";

    public string Family => Separator is null ? "JSON" : IsToa5 ? "Campbell TOA5" : IsHobo ? "HOBOware export" : "Table";

    /// <summary>The name of DisdroNet's own format in this container.</summary>
    public string OwnFormat => Separator is null ? "DisdroNet JSON" : "DisdroNet CSV";

    /// <summary>The table in lines of text; null where no row has a time and none names one.</summary>
    public static Table? Find(IReadOnlyList<Line> sample, IEnumerable<Line> lines)
    {
        var splits = Cells.Separators
            .Where(separator => separator == '\t' || sample.Any(line => line.Text.Contains(separator)))
            .Select(separator => (Separator: separator, Rows: sample.Select(line => Row.Of(line, separator)).ToList()))
            .ToList();
        var timed = splits.Select(split => (split.Separator, split.Rows, Time: TimeColumns.Find(split.Rows, split.Separator == ' ')))
            .Where(split => split.Time is not null)
            .ToList();
        var (separator, rows, time) = timed.Count > 0
            ? timed.MaxBy(split => (split.Time!.Score(split.Rows), split.Separator != ' ' && split.Rows.Any(row => row.Cells.Length > 1 && split.Time.Parse(row) is not null)))
            : splits.Select(split => (split.Separator, split.Rows, Time: NamedTime(split.Rows)))
                .MaxBy(split => (split.Time is not null, split.Separator == ' ' ? 0 : split.Rows.Sum(row => row.Cells.Length)));
        return time is null ? null : new Table(rows, lines.Select(line => Row.Of(line, separator)), time, separator, Header.Find(rows, time));
    }

    /// <summary>The first column that a header calls a time, for a table in which no time can be read.</summary>
    public static TimeColumns? NamedTime(IEnumerable<Row> sample) =>
        sample.Where(row => !Header.IsRemark(row) || row.Width > 1)
            .Select(row => Array.FindIndex(row.Cells, cell => new Title(cell) is { Words.Length: <= 5 } title && (title.NamesTime || title.Key == "yyyymmdd")))
            .Where(index => index >= 0).Select(TimeColumns.At).FirstOrDefault();

    public Column? ColumnCalled(string key) => Columns.FirstOrDefault(column => column.Title.Key == key);

    /// <summary>The rows of data with their times. All other rows are accounted for in the context.</summary>
    /// <param name="acceptsNames">Whether the reader can go on under a second header, as where files were joined.</param>
    public IEnumerable<(Row Row, Stamp Stamp)> Rows(ReadContext context, Func<Row, bool> acceptsNames)
    {
        var (previous, width) = ((Row?)null, Columns.Count);
        var remarks = above.Select(row => string.Join('\n', row.Cells[..row.Width])).ToHashSet();
        foreach (var row in rows.Where(row => row.Width > 0))
        {
            var stamp = Time.Parse(row);
            if (row.IsOpen && previous is { } whole && IsCutOff(row, stamp, whole))
            {
                context.Skip(row.Line, "cut off by the end of the input");
            }
            else if (stamp is not null && HasWidth(row, width, context))
            {
                previous = row;
                yield return (row, stamp.Value);
            }
            else if (stamp is null && row.Width > 1 && Header.IsNames(row, Time.Indexes[0]) && Aligned(row) is { } names)
            {
                width = acceptsNames(names) ? names.Width : throw context.Error(row.Line, "another table with other columns begins here. Save each table as a file");
            }
            else if (stamp is null && !Header.IsRemark(row) && !remarks.Contains(string.Join('\n', row.Cells[..row.Width])))
            {
                AccountFor(row, context);
            }
        }
    }

    /// <summary>Whether a second header says the same as the first of the time and of the given columns.</summary>
    public bool Repeats(Row names, params Column[] columns) =>
        Names is { } first && Time.Indexes.Concat(columns.Select(column => column.Index)).All(index => new Title(names[index]).Text == new Title(first[index]).Text);

    private static string Shape(string text) => string.Concat(text.Select(letter => char.IsAsciiDigit(letter) ? '0' : letter));

    private void AccountFor(Row row, ReadContext context)
    {
        if (Header.IsSummary(row))
        {
            context.Skip(row.Line, "of totals");
        }
        else
        {
            var text = Time.TextOf(row).Trim();
            context.Reject(row.Line, text.Length == 0 ? "the time is missing" : $"{ReadContext.Quote(text)} is not a date and time");
        }
    }

    private bool HasWidth(Row row, int width, ReadContext context)
    {
        var surplus = row.Width - width;
        if (surplus == 1 && Separator == ',' && row[width].All(char.IsAsciiDigit))
        {
            throw context.Error(row.Line, "the row has one cell too many, as when a decimal comma splits a number");
        }

        // HOBOware puts the logger's details in cells that have no header.
        var fits = IsToa5 ? surplus <= 0 && row.Cells.Length >= width : surplus <= 0 || (!context.IsStrict && Numbers.Parse(row[width]) is null);
        if (!fits)
        {
            context.Reject(row.Line, $"the row has {row.Width} cells, but the table has {width} columns");
        }

        return fits;
    }

    // A last line without its line end is cut off if it stops short of what every row before it has.
    private bool IsCutOff(Row row, Stamp? stamp, Row previous)
    {
        var (shape, whole) = (Shape(Time.TextOf(row).Trim()), Shape(Time.TextOf(previous)));
        var before = Time.Parse(previous)!.Value;
        if (stamp is not { } time || time.Precision < before.Precision || (time.OffsetMinutes is null && before.OffsetMinutes is not null))
        {
            return row.Cells.Length <= Time.Indexes.Max() + 1 && whole.StartsWith(shape, StringComparison.Ordinal);
        }

        return row.Cells.Length < previous.Cells.Length
            ? Sample.All(other => other.IsOpen || other.Cells.Length == previous.Cells.Length)
            : row.Cells[^1].Length == 0 && Sample.All(other => other.IsOpen || other.Cells[^1].Length > 0);
    }

    // Between blanks, one name may stand above a date and a time.
    private Row? Aligned(Row? names)
    {
        if (names is not { } row || Sample.Count == 0 || Separator != ' ')
        {
            return names;
        }

        var cells = row[0] == "#" && row.Width > Sample[0].Width - Time.Indexes.Length + 1 ? row.Cells[1..] : row.Cells;
        var (missing, after) = (Sample[0].Width - cells.Length, Time.Indexes[0] + 1);
        return missing >= 0 && missing < Time.Indexes.Length && after <= cells.Length
            ? row with { Cells = [.. cells[..after], .. Enumerable.Repeat("", missing), .. cells[after..]] }
            : null;
    }
}
