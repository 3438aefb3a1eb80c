using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using DisdroNet.Core;
using ExcelDataReader;

namespace DisdroNet.Formats.Input;

/// <summary>Turns a sheet of an xlsx workbook into tab-separated lines, so that every reader of text reads workbooks too.</summary>
internal sealed class Workbook : IDisposable
{
    private const int MostRows = 1 << 20;
    private const int MostSheets = 32;

    private readonly IExcelDataReader reader;
    private readonly ReadContext context;
    private long cellsVisited;

    public Workbook(ArraySegment<byte> data, ReadContext context)
    {
        this.context = context;
        Guarded(() => CheckUnpackedSize(data, context.Limits));
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(data.Array!, data.Offset, data.Count)));
    }

    /// <summary>The lines of the first of the sheets whose beginning looks most like a series.</summary>
    public Lookahead<Line> BestSheet(Func<IReadOnlyList<Line>, int> score)
    {
        if (reader.ResultsCount > 1)
        {
            var scores = new List<int>();
            do
            {
                scores.Add(score(new Lookahead<Line>(Lines()).Sample));
            }
            while (scores.Count < MostSheets && Guarded(reader.NextResult));

            var best = scores.FindIndex(value => 2 * value >= scores.Max());
            Guarded(() => MoveToSheet(best));
            context.Note($"Only the sheet {ReadContext.Quote(reader.Name)} is read, of the workbook's {reader.ResultsCount}.");
        }

        return new Lookahead<Line>(Lines());
    }

    public void Dispose() => reader.Dispose();

    // The sizes that a zip file declares need not be true, so every entry is unpacked and counted.
    private static long CheckUnpackedSize(ArraySegment<byte> data, ReadLimits limits)
    {
        using var archive = new ZipArchive(new MemoryStream(data.Array!, data.Offset, data.Count));
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
        {
            throw new BadInputException("The input is a zip archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.");
        }

        var (total, buffer) = (0L, new byte[1 << 16]);
        foreach (var entry in archive.Entries)
        {
            using var stream = entry.Open();
            var checksum = new Crc32();
            while (stream.Read(buffer) is > 0 and var count)
            {
                total += total + count <= limits.MaxBytes ? count : throw InputStream.TooLarge(limits);
                checksum.Append(buffer.AsSpan(0, count));
            }

            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"The checksum of {entry.FullName} is wrong.");
            }
        }

        return total;
    }

    // The library reports a damaged workbook through many kinds of exception.
    private static T Guarded<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not (BadInputException or OperationCanceledException))
        {
            throw new BadInputException("The xlsx workbook is damaged or cut off.", error);
        }
    }

    private bool MoveToSheet(int index)
    {
        reader.Reset();
        return Enumerable.Range(0, index).All(_ => reader.NextResult());
    }

    private IEnumerable<Line> Lines()
    {
        for (var number = 1; Guarded(reader.Read); number++)
        {
            // Empty cells take no room in the file, but take time here.
            cellsVisited += reader.FieldCount + 1;
            if (number > MostRows || cellsVisited > context.Limits.MaxBytes / 4)
            {
                throw InputStream.TooLarge(context.Limits);
            }

            var text = Guarded(RowText);
            if (text.Length > context.Limits.MaxLineLength)
            {
                throw new InputTooLargeException($"Row {number} is longer than {context.Limits.MaxLineLength} characters.") { Line = number };
            }

            if (text.Length > 0)
            {
                yield return new Line(number, LineReader.Clean(text));
            }
        }
    }

    private string RowText()
    {
        var (text, gaps) = (new StringBuilder(), 0);
        for (var column = 0; column < reader.FieldCount && text.Length <= context.Limits.MaxLineLength; column++, gaps++)
        {
            if (CellText(column) is { Length: > 0 } cell)
            {
                // A sheet of one column often holds whole lines of a CSV, which must stay as they are.
                text.Append('\t', gaps)
                    .Append(reader.FieldCount > 1 && cell.AsSpan().ContainsAny('\t', '"') ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
                gaps = 0;
            }
        }

        return text.Length == 0 ? "" : text.Append('\t', gaps - 1).ToString();
    }

    private string? CellText(int column) => reader.GetValue(column) switch
    {
        DateTime time => TimeText(time, reader.GetNumberFormatString(column) ?? "s"),
        TimeSpan span => $"{(int)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}.{span.Milliseconds:000}",
        double number => NumberText(number),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    // With a fourth decimal, 1.234 cannot be taken for a number with a thousands separator.
    private static string NumberText(double number)
    {
        var text = number.ToString("R", CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] ? text + "0" : text;
    }

    // A sheet keeps every time to the millisecond; what it hides and is zero was never recorded.
    private static string TimeText(DateTime time, string format)
    {
        var showsSeconds = format.Contains('s', StringComparison.OrdinalIgnoreCase) || time.Ticks % TimeSpan.TicksPerMinute != 0;
        var showsTime = format.Contains('h', StringComparison.OrdinalIgnoreCase) || time.TimeOfDay != TimeSpan.Zero;
        var clock = showsSeconds ? "HH:mm:ss.fff" : "HH:mm";
        return time.ToString(time.Year <= 1904 ? clock : showsTime ? $"yyyy-MM-dd {clock}" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
    }
}
