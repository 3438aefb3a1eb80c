using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using DisdroNet.Core;
using DisdroNet.Formats.Input;
using DisdroNet.Formats.Products;
using DisdroNet.Formats.Stations;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>A table with a station on each row, as a spreadsheet saves it.</summary>
public static partial class StationList
{
    public const int MostBytes = 1 << 20;

    private static readonly string[] Header = [.. StationColumns.All.Select(column => column.Name)];

    /// <exception cref="BadInputException">The message names the line at fault.</exception>
    public static IReadOnlyList<ListedStation> Read(Stream input)
    {
        var lines = LinesOf(input)
            .Where(line => line.Text.AsSpan().Trim(Cells.Separators + '"') is not ([] or ['#', ..] or ['s', 'e', 'p', '=', ..])).ToList();
        if (lines is not [var header, _, ..])
        {
            throw new BadInputException("The list needs a header, such as id,name,areaCm2,tipDepthMm, and a line for each station.");
        }

        var separator = Cells.Commonest(header.Text);
        var columns = ColumnsOf(header.Number, Cells.Split(header.Text, separator));
        var rows = lines.Skip(1).Select(line => (line.Number, Cells: CellsOf(line.Number, Cells.Split(line.Text, separator), columns))).ToList();
        var marks = rows.SelectMany(row => row.Cells.Where(cell => !StationColumns.Text.Contains(cell.Key)))
            .Aggregate(Marks.None, (seen, cell) => seen | (Numbers.Parse(LineReader.Clean(cell.Value))?.Marks ?? Marks.None));
        var stations = rows.ConvertAll(row => new ListedStation(row.Number, row.Cells, marks));
        return stations.GroupBy(station => station.Id).FirstOrDefault(same => same.Count() > 1)?.ToList() is [var first, var second, ..]
            ? throw ListedStation.Fault(second.Line, $"Station '{first.Id}' is already on line {first.Line}.")
            : stations;
    }

    /// <summary>A list that reads back unchanged. A drip test stands in it as its number.</summary>
    public static byte[] Write(IEnumerable<(StationDocument Station, bool IsRetired)> stations) => Csv.ToBytes(
        Header,
        stations.Select(row => StationColumns.All.Select(column => column.Name != StationColumns.Retired ? column.Value(row.Station) : row.IsRetired ? "yes" : "no")));

    /// <summary>The ids in a cell or a field, between spaces, commas, semicolons or bars. Null where there are none.</summary>
    public static IReadOnlyList<string>? PeersIn(string? text) =>
        text?.Split([' ', '\u00A0', '\t', ',', ';', '|'], StringSplitOptions.RemoveEmptyEntries) is [_, ..] ids ? ids : null;

    // Not through a LineReader, which would change the punctuation in names.
    private static IEnumerable<Line> LinesOf(Stream input)
    {
        var bytes = new InputStream(input, new ReadLimits { MaxBytes = MostBytes }, expectedLength: 0).AsNarrowText().ReadToEnd();
        if (bytes.AsSpan().StartsWith("PK\u0003\u0004"u8))
        {
            throw new BadInputException("The list is a workbook. Save it as CSV.");
        }

        var isUnicode = Utf8.IsValid(bytes);
        var text = (isUnicode ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes).TrimEnd('\0', '\u001A');

        // Unicode's other line ends, such as U+2028, can stand in a name.
        return text.Split(["\r\n", "\r", "\n"], StringSplitOptions.None).Select((line, index) => isUnicode || !Garbled().IsMatch(line)
            ? new Line(index + 1, line)
            : throw ListedStation.Fault(index + 1, "The text is neither UTF-8 nor Western European. Save the list as CSV UTF-8."));
    }

    // What other code pages, and pieces of UTF-8, look like when they are read as Windows-1252.
    [GeneratedRegex(@"[^\x00-\x7F]{4}|Ã[\xA0-\xBF]")]
    private static partial Regex Garbled();

    /// <returns>Null for a column with no title.</returns>
    private static string?[] ColumnsOf(long line, string[] titles)
    {
        var columns = Array.ConvertAll(titles, title => title.Length == 0 ? null : StationColumns.Named(title) ?? throw ListedStation.Fault(
            line,
            $"The column {ReadContext.Quote(title)} is unknown. The columns are {string.Join(", ", Header)}."));
        return !columns.Contains("id") ? throw ListedStation.Fault(line, "The header has no column id.")
            : columns.OfType<string>().GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice
                ? throw ListedStation.Fault(line, $"The column {twice.Key} is there twice.")
            : columns;
    }

    private static Dictionary<string, string> CellsOf(long line, string[] cells, string?[] columns) =>
        cells.Where((cell, index) => cell.Length > 0 && columns.ElementAtOrDefault(index) is null).FirstOrDefault() is { } stray
            ? throw ListedStation.Fault(line, $"The cell {ReadContext.Quote(stray)} is under no column. A cell that holds the separator needs quotes.")
            : columns.Index().Where(column => column.Item is not null)
                .ToDictionary(column => column.Item!, column => cells.ElementAtOrDefault(column.Index) ?? "");
}
