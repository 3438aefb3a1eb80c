using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace DisdroNet.Testing;

/// <summary>Made-up files in the layouts that instruments and spreadsheets write.</summary>
public static class LoggerFiles
{
    public static byte[] Gzip(byte[] data)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(data);
        }

        return packed.ToArray();
    }

    /// <summary>A Parsivel's field 93, from cells given by their classes counted from 0.</summary>
    public static string ParsivelMatrix(char separator, params (int Size, int Speed, int Count)[] cells) =>
        Matrix(1024, separator, cells.Select(cell => (32 * cell.Speed + cell.Size, cell.Count)));

    /// <summary>A Parsivel's fields 90 and 91 in dry weather.</summary>
    public static string ParsivelFields(char separator) =>
        string.Join(separator, [.. Enumerable.Repeat("-9.999", 32), .. Enumerable.Repeat("00.000", 32)]);

    /// <summary>A Thies LPM's telegram 4.</summary>
    /// <param name="clock">Its own date and time, as in "15.09.21;07:00:00".</param>
    public static string ThiesTelegram(string clock, params (int Size, int Speed, int Count)[] cells) =>
        $"00;1234;2.70;{clock};61;61;-RA  ;001.000;61;61;-RA  ;001.000;001.000;000.000;0012.00;20000;20.0;100;0.0;"
        + string.Concat(Enumerable.Repeat("0;", 16)) + "+12;20;0900;4010;1700;280;150;150;99999;999;9999;9999;9999;"
        + string.Concat(Enumerable.Repeat("00000;00000.000;", 15))
        + Matrix(440, ';', cells.Select(cell => (20 * cell.Size + cell.Speed, cell.Count))) + ";7F;";

    /// <summary>A workbook whose cells are texts, numbers, times (<see cref="DateTime"/>), dates, times of day or null.</summary>
    public static byte[] Xlsx(params object?[][][] sheets)
    {
        const string main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        var parts = new Dictionary<string, string>
        {
            ["xl/workbook.xml"] = $"<workbook xmlns='{main}' xmlns:r='{relations}'><sheets>"
                + string.Concat(numbers.Select(n => $"<sheet name='Sheet{n}' sheetId='{n}' r:id='r{n}'/>")) + "</sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] = "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + string.Concat(numbers.Select(n => $"<Relationship Id='r{n}' Type='{relations}/worksheet' Target='worksheets/sheet{n}.xml'/>"))
                + $"<Relationship Id='s' Type='{relations}/styles' Target='styles.xml'/></Relationships>",
            ["xl/styles.xml"] = $"<styleSheet xmlns='{main}'><numFmts><numFmt numFmtId='164' formatCode='yyyy-mm-dd hh:mm:ss'/></numFmts>"
                + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='14'/><xf numFmtId='21'/></cellXfs></styleSheet>",
        };
        foreach (var n in numbers)
        {
            var rows = sheets[n - 1].Select((row, index) => $"<row r='{index + 1}'>{string.Concat(row.Select(XlsxCell))}</row>");
            parts[$"xl/worksheets/sheet{n}.xml"] = $"<worksheet xmlns='{main}'><sheetData>{string.Concat(rows)}</sheetData></worksheet>";
        }

        return Zip(parts.Select(part => (part.Key, Encoding.UTF8.GetBytes(part.Value))));
    }

    public static byte[] Zip(IEnumerable<(string Name, byte[] Data)> entries)
    {
        var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, data) in entries)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(data);
            }
        }

        return packed.ToArray();
    }

    private static string XlsxCell(object? value) => value switch
    {
        null => "<c/>",
        string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        DateTime time => XlsxNumber(1, time.ToOADate()),
        DateOnly date => XlsxNumber(2, date.ToDateTime(default).ToOADate()),
        TimeOnly time => XlsxNumber(3, time.ToTimeSpan().TotalDays),
        _ => XlsxNumber(0, Convert.ToDouble(value, CultureInfo.InvariantCulture)),
    };

    private static string XlsxNumber(int style, double value) => FormattableString.Invariant($"<c s='{style}'><v>{value:R}</v></c>");

    private static string Matrix(int length, char separator, IEnumerable<(int Index, int Count)> cells)
    {
        var counts = cells.ToDictionary();
        return string.Join(
            separator, Enumerable.Range(0, length).Select(index => counts.GetValueOrDefault(index).ToString("000", CultureInfo.InvariantCulture)));
    }
}
