using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>A line that holds a whole matrix of counts, however a logger has wrapped it.</summary>
/// <param name="Fields">The line's fields, with those of a telegram in quotes spliced in.</param>
/// <param name="Start">The first field of the matrix.</param>
/// <param name="Length">The fields that the matrix takes.</param>
/// <param name="Surplus">The counts beside the matrix that look like its own. In a sound file every line has as many.</param>
internal sealed record Telegram(Instrument Instrument, int[] Matrix, string[] Fields, int Start, int Length, int Surplus = 0)
{
    private const string OpeningTag = "<SPECTRUM>", ClosingTag = "</SPECTRUM>";
    private const int ParsivelClasses = 32;
    private const int MostSurplus = 16;

    // In the Thies telegrams 4 and 5, the date is field 5 and the matrix begins at field 81.
    private const int ThiesFieldsFromDate = 76;

    /// <param name="named">Where a header puts the matrix, if it does.</param>
    /// <returns>Null where the line has no whole matrix.</returns>
    public static Telegram? Parse(string line, NamedMatrix? named = null)
    {
        if (line.IndexOf(OpeningTag, StringComparison.OrdinalIgnoreCase) is >= 0 and var opening)
        {
            return Tagged(line, opening);
        }

        if (line.Length < 2 * Instrument.Thies.Cells)
        {
            return null;
        }

        var separator = Cells.Commonest(line);
        var fields = Cells.Split(line.Replace("93:0", separator + "0", StringComparison.Ordinal), separator);
        var nested = Array.FindIndex(fields, field => field.Length >= 2 * Instrument.Thies.Cells - 1);
        if (nested < 0)
        {
            return ThiesByDate(fields) ?? ByHeader(fields, named) ?? ParsivelRun(fields);
        }

        // The Parsivel can be told to write its three-digit counts with nothing between them.
        var inner = fields[nested].All(char.IsAsciiDigit) && fields[nested].Length == 3 * Instrument.Parsivel.Cells
            ? [.. fields[nested].Chunk(3).Select(digits => new string(digits))]
            : Cells.Split(fields[nested], Cells.Commonest(fields[nested]));
        var telegram = ThiesByDate(inner) ?? ParsivelRun(inner) ?? (Cells.Width(inner) == Instrument.Thies.Cells ? At(inner, 0, Instrument.Thies) : null);
        return telegram is null ? null : telegram with { Fields = [.. fields[..nested], .. inner, .. fields[(nested + 1)..]], Start = nested + telegram.Start };
    }

    // OTT's ASDO leaves zeros empty, and writes a dry interval as one word.
    private static Telegram? Tagged(string line, int opening)
    {
        var closing = line.IndexOf(ClosingTag, opening, StringComparison.OrdinalIgnoreCase);
        if (closing < 0)
        {
            return null;
        }

        var inside = line[(opening + OpeningTag.Length)..closing].Replace("\"", "", StringComparison.Ordinal);
        var isDry = inside.Trim().Equals("ZERO", StringComparison.OrdinalIgnoreCase);
        string[] cells = isDry ? [.. Enumerable.Repeat("", Instrument.Parsivel.Cells)] : Cells.Split(inside, Cells.Commonest(inside));
        if (cells.Length != Instrument.Parsivel.Cells + (cells[^1].Length == 0 && !isDry && cells.Length > Instrument.Parsivel.Cells ? 1 : 0))
        {
            return null;
        }

        var (before, after) = (line[..opening].TrimEnd('"'), line[(closing + ClosingTag.Length)..].TrimStart('"'));
        var separator = before.TrimEnd(' ') is [.., var last] && Cells.Separators.Contains(last) ? last : Cells.Commonest(before + after);
        var leading = Cells.Split(before, separator);
        return At(Array.ConvertAll(cells, cell => cell.Length == 0 ? "0" : cell), 0, Instrument.Parsivel) is { } telegram
            ? telegram with { Fields = [.. leading, .. Cells.Split(after, separator)], Start = leading.Length, Length = 0 }
            : null;
    }

    private static Telegram? ThiesByDate(string[] fields)
    {
        // After the matrix come at most four auxiliary channels, the checksum and a few fields of the logger's.
        var latest = fields.Length - Instrument.Thies.Cells - ThiesFieldsFromDate;
        for (var date = Math.Min(latest, 40); date >= 0 && fields.Length < Instrument.Parsivel.Cells; date--)
        {
            // The logger's date and time may lead the line, so the sensor's are the last; its weather codes follow them.
            if (StampParser.Parse(fields[date]) is { TimeOfDay.Ticks: 0 } && StampParser.IsTimeOfDay(fields[date + 1]) && fields[date + 4].Any(char.IsAsciiLetter))
            {
                return At(fields, date + ThiesFieldsFromDate, Instrument.Thies) is { } telegram
                    ? telegram with { Surplus = Cells.Width(fields) - telegram.Start - telegram.Length }
                    : null;
            }
        }

        return null;
    }

    private static Telegram? ByHeader(string[] fields, NamedMatrix? named) =>
        named is not null && Cells.Width(fields) <= named.Columns && fields.Length >= named.Columns ? At(fields, named.Start, named.Instrument) : null;

    /// <summary>Finds the matrix as the run of 1024 counts. One field out of place would shift every drop by a size class, so doubt gives null.</summary>
    private static Telegram? ParsivelRun(string[] fields)
    {
        var cells = Instrument.Parsivel.Cells;
        var (start, end) = LongestRun(fields, field => field.Length == 3 && IsDigits(field));
        if (end - start < cells)
        {
            (start, end) = LongestRun(fields, IsDigits);
        }

        // Fields 90 and 91 come before the matrix, and field 90 ends with -9.999 unless a 24 mm particle fell.
        var afterSpeeds = Array.FindLastIndex(fields, field => field is "-9.999" or "-9,999") + 1 + ParsivelClasses;
        var followsSpeeds = afterSpeeds >= 2 * ParsivelClasses && afterSpeeds >= start && afterSpeeds <= start + ParsivelClasses;
        var surplus = end - (followsSpeeds ? afterSpeeds : start) - cells;
        var first = followsSpeeds ? afterSpeeds : surplus == 0 ? start : end == Cells.Width(fields) && !FollowsDecimals(fields, start) ? end - cells : -1;
        return surplus is >= 0 and <= MostSurplus && first >= 0 && At(fields, first, Instrument.Parsivel) is { } telegram ? telegram with { Surplus = surplus } : null;
    }

    private static bool FollowsDecimals(string[] fields, int start) => start >= ParsivelClasses && fields[(start - ParsivelClasses)..start].All(field => !IsDigits(field));

    private static bool IsDigits(string field) => field.Length > 0 && !field.AsSpan().ContainsAnyExceptInRange('0', '9');

    // A sensor pads every count alike, so a count of another width shows where characters were lost. A spreadsheet pads none.
    private static bool IsEvenlyPadded(ReadOnlySpan<string> counts)
    {
        var (padded, even) = (false, true);
        foreach (var count in counts)
        {
            (padded, even) = (padded || count is ['0', _, _, ..], even && count.Length == counts[0].Length);
        }

        return even || !padded;
    }

    private static (int Start, int End) LongestRun(string[] fields, Func<string, bool> belongs)
    {
        var (best, start) = ((Start: 0, End: 0), 0);
        for (var i = 0; i < fields.Length; i++)
        {
            start = belongs(fields[i]) ? start : i + 1;
            best = i + 1 - start > best.End - best.Start ? (start, i + 1) : best;
        }

        return best;
    }

    private static Telegram? At(string[] fields, int start, Instrument instrument)
    {
        var matrix = new int[instrument.Cells];
        for (var cell = 0; cell < matrix.Length; cell++)
        {
            if (start + cell >= fields.Length || (matrix[cell] = SpectrumList.CountIn(fields[start + cell])) < 0)
            {
                return null;
            }
        }

        return IsEvenlyPadded(fields.AsSpan(start, matrix.Length)) ? new Telegram(instrument, matrix, fields, start, matrix.Length) : null;
    }
}
