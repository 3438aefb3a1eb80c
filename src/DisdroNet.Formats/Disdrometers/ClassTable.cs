using System.Globalization;
using System.Text.RegularExpressions;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Tables;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Reads a table with a column for each size class: DisdroNet's own spectra, or an RD-80's.</summary>
internal static partial class ClassTable
{
    private const int Rd80Classes = 20;
    private const decimal LargestBoundMm = 30;

    public static SeriesContent Read(Table table, ReadContext context)
    {
        var named = table.Names is { } header ? Named(header, context) : null;
        var layout = named ?? Rd80(table);
        if (layout is null && table.Sample.Count > 0)
        {
            throw new BadInputException("No spectra were found: neither columns such as 0.310-0.408, nor an RD-80's n1 to n20, "
                + "nor a whole Parsivel (32 × 32) or Thies LPM (22 × 20) matrix.");
        }

        context.IsStrict |= named is not null && table.HasOwnTimeName;
        var spectra = new SpectrumList(context);
        bool AcceptsNames(Row names) =>
            table.Repeats(names) && (named is null ? table.Repeats(names, [.. table.Columns]) : (layout = Named(names, context)) is not null);
        foreach (var (row, stamp) in table.Rows(context, AcceptsNames))
        {
            if (layout is not null && Counts(row, layout, table.Separator is null, context) is { } counts)
            {
                spectra.Add(stamp, row.Line, counts);
            }
        }

        var format = named is null && layout is not null ? "Distromet RD-80" : table.OwnFormat;
        return spectra.Finish(format, table.Clock, isFiltered: false);
    }

    private static DropCounts? Counts(Row row, Layout layout, bool isJson, ReadContext context)
    {
        if (row.Cells.Length <= layout.LastIndex)
        {
            context.Reject(row.Line, "the row has too few counts");
            return null;
        }

        var cells = Array.ConvertAll(layout.Indexes, index => row[index]);
        if (cells.All(Numbers.IsMissing))
        {
            context.Skip(row.Line, ReadContext.NoValue);
            return null;
        }

        // Records in JSON name their own classes.
        var present = Enumerable.Range(0, cells.Length).Where(index => !isJson || cells[index].Length > 0).ToList();
        int[] counts = [.. present.Select(index => SpectrumList.CountIn(cells[index]))];
        if (Array.IndexOf(counts, -1) is >= 0 and var bad)
        {
            context.Reject(row.Line, $"{ReadContext.Quote(cells[present[bad]])} in column {layout.Indexes[present[bad]] + 1} is not a count of drops");
            return null;
        }

        var classes = present.Count == cells.Length ? layout.Classes : [.. present.Select(index => layout.Classes[index])];
        for (var i = 1; i < classes.Count; i++)
        {
            // Bounds that were rounded may overlap by their last digit.
            if (classes[i].LowerM < classes[i - 1].CentreM)
            {
                throw context.Error(row.Line, "two of the size classes overlap");
            }
        }

        return new DropCounts(classes, counts, counts.Sum(count => (long)count));
    }

    private static Layout? Named(Row names, ReadContext context)
    {
        if (!names.Cells.Any(Bounds().IsMatch))
        {
            return null;
        }

        var (columns, line) = (new List<(int Index, SizeClass Size)>(), Math.Max(1, names.Line));
        foreach (var (index, name) in names.Cells.Index())
        {
            if (Bounds().Match(name) is { Success: true } match)
            {
                var (lower, upper) = (Millimetres(match.Groups["lower"]), Millimetres(match.Groups["upper"]));
                columns.Add(lower < upper && upper <= LargestBoundMm
                    ? (index, new SizeClass(Decimals.ToDouble(lower / 1000), Decimals.ToDouble(upper / 1000)))
                    : throw context.Error(
                        line, $"the class {ReadContext.Quote(name)} must run from a smaller to a larger size in mm, up to {LargestBoundMm}"));
            }
            else if (name is [>= '0' and <= '9', ..])
            {
                throw context.Error(line, $"{ReadContext.Quote(name)} is not a class such as 0.310-0.408");
            }
        }

        columns.Sort((left, right) => left.Size.CentreM.CompareTo(right.Size.CentreM));
        return new Layout([.. columns.Select(column => column.Index)], [.. columns.Select(column => column.Size)]);
    }

    private static decimal Millimetres(Group bound) => decimal.Parse(bound.Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    private static Layout? Rd80(Table table)
    {
        if (table.Names is not null)
        {
            int? IndexOf(int number) => table.ColumnCalled($"n{number}")?.Index;
            int[] indexes = [.. Enumerable.Range(1, Rd80Classes).Select(IndexOf).OfType<int>()];
            return indexes.Length == Rd80Classes && IndexOf(0) is null && IndexOf(Rd80Classes + 1) is null
                ? new Layout(indexes, Instrument.Rd80Classes)
                : null;
        }

        // Without its header, the file still has date, time, status and interval, the counts, and three amounts of rain.
        const int first = 4;
        return table.Time.Indexes is [0, 1] && table.Columns.Count == first + Rd80Classes + 3
            && table.Sample.All(row => row[2].Length <= 1 || !row[2].All(char.IsAsciiDigit))
            && table.Sample.Any(row => SpectrumList.CountIn(row[3]) >= 10 && row[first + Rd80Classes].AsSpan().ContainsAny('.', ','))
            ? new Layout([.. Enumerable.Range(first, Rd80Classes)], Instrument.Rd80Classes)
            : null;
    }

    [GeneratedRegex(@"^(?<lower>[0-9]{1,5}(?:[.,][0-9]{1,24})?) ?- ?(?<upper>[0-9]{1,5}(?:[.,][0-9]{1,24})?)(?:[ _]?\(?mm\)?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Bounds();

    private sealed record Layout(int[] Indexes, IReadOnlyList<SizeClass> Classes)
    {
        public int LastIndex { get; } = Indexes.Max();
    }
}
