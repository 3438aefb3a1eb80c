using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;

namespace DisdroNet.Formats.Tables;

/// <summary>
/// Reads the usual spelling of DisdroNet's own CSV straight from its bytes, without allocating. It accepts only what the
/// general reader reads alike, and stops at the first line in any other spelling, so it never has an error to report.
/// </summary>
internal static class CleanCsv
{
    private const int LongestLine = 96;
    private const int TypicalLine = 32;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Reads lines for as long as they are clean.</summary>
    /// <returns>The lines that are left to the general reader, led by the last clean one as its pattern; null if none are left.</returns>
    public static IEnumerable<Line>? Read<T, TRows>(LineReader lines, long expectedBytes, RecordList<T> records)
        where TRows : ISeriesRows<T>
    {
        records.Reserve(expectedBytes / TypicalLine);
        Line? last = null;
        do
        {
            var before = records.Count;
            var (length, lastStart) = ReadBlock<T, TRows>(lines.Buffered, records);
            if (length > 0)
            {
                last = new Line(lines.Number + records.Count - before, Encoding.ASCII.GetString(lines.Buffered[lastStart..length]).TrimEnd());
                lines.Advance(length, records.Count - before);
            }
        }
        while (lines.Buffered.Length < LongestLine && lines.Fill());

        if (lines.Buffered.IsEmpty)
        {
            return null;
        }

        records.RemoveLast(last is null ? 0 : 1);
        return last is { } pattern ? lines.Remaining().Prepend(pattern) : lines.Remaining();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Length, int LastStart) ReadBlock<T, TRows>(ReadOnlySpan<byte> block, RecordList<T> records)
        where TRows : ISeriesRows<T>
    {
        var (position, lastStart, minute) = (0, 0, default(Minute));
        while (true)
        {
            var line = block.Slice(position, Math.Min(LongestLine, block.Length - position));
            var (at, value) = (0, 0.0);
            if (!TryTime(line, ref at, ref minute, out var time) || (TRows.HasValue && !TryValue(line, ref at, out value))
                || LineReader.LineEndLength(line[at..]) is not (> 0 and var ending) || !TRows.TryCreate(time, value, out var record))
            {
                return (position, lastStart);
            }

            records.Add(record);
            (lastStart, position) = (position, position + at + ending);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryTime(ReadOnlySpan<byte> line, ref int at, ref Minute minute, out DateTime time)
    {
        time = default;
        if (line.Length < 21 || line[16] != ':' || TwoDigits(line, 17) is not (< 60 and var second))
        {
            return false;
        }

        // Most rows share their minute with the row before.
        var key = Vector128.Create(line);
        if ((key != minute.Key || minute.Ticks == 0) && (minute = new Minute(key, MinuteTicks(line))).Ticks == 0)
        {
            return false;
        }

        var (fraction, microseconds) = (0UL, 0L);
        at = line[19] == '.' ? 20 : 19;
        if (at == 20)
        {
            var digits = TakeDigits(line, ref at, ref fraction);
            if (digits is 0 or > 9)
            {
                return false;
            }

            microseconds = (long)fraction * (long)PowersOfTen[9 - digits] / 1000;
        }

        var offset = 0L;
        if (at < line.Length && line[at] == 'Z')
        {
            at++;
        }
        else if (OffsetTicks(line[at..]) is { } ticks)
        {
            (offset, at) = (ticks, at + "+00:00".Length);
        }
        else
        {
            return false;
        }

        time = new DateTime(minute.Ticks + second * TimeSpan.TicksPerSecond + microseconds * TimeSpan.TicksPerMicrosecond - offset, DateTimeKind.Utc);
        return true;
    }

    /// <returns>0 where the line does not begin with a minute well inside the years allowed.</returns>
    private static long MinuteTicks(ReadOnlySpan<byte> line)
    {
        var (century, decade) = (TwoDigits(line, 0), TwoDigits(line, 2));
        var (year, month, day) = (100 * century + decade, TwoDigits(line, 5), TwoDigits(line, 8));
        var (hour, minute) = (TwoDigits(line, 11), TwoDigits(line, 14));
        return line[4] == '-' && line[7] == '-' && line[10] is (byte)'T' or (byte)' ' && line[13] == ':' && decade < 100 && hour < 24 && minute < 60
            && year is > Clock.FirstYear and < Clock.LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day, hour, minute, 0).Ticks
            : 0;
    }

    private static long? OffsetTicks(ReadOnlySpan<byte> text) =>
        text is [(byte)'+' or (byte)'-', _, _, (byte)':', _, _, ..] && TwoDigits(text, 1) <= 14 && TwoDigits(text, 4) <= 59
            ? (text[0] == '-' ? -1 : 1) * (60 * TwoDigits(text, 1) + TwoDigits(text, 4)) * TimeSpan.TicksPerMinute
            : null;

    /// <returns>100 where there are not two digits.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TwoDigits(ReadOnlySpan<byte> line, int at)
    {
        var (tens, units) = ((uint)(line[at] - '0'), (uint)(line[at + 1] - '0'));
        return tens < 10 && units < 10 ? (int)(10 * tens + units) : 100;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryValue(ReadOnlySpan<byte> line, ref int at, out double value)
    {
        value = 0;
        if (at + 2 >= line.Length || line[at] != ',')
        {
            return false;
        }

        var start = ++at;
        var (mantissa, exponent, negative) = (0UL, 0, line[at] == '-');
        at += negative ? 1 : 0;
        var digits = TakeDigits(line, ref at, ref mantissa);
        if (digits > 0 && at < line.Length && line[at] == '.')
        {
            at++;
            exponent = -TakeDigits(line, ref at, ref mantissa);
            digits -= exponent;
        }

        if (at + 2 < line.Length && (line[at] | 0x20) == 'e')
        {
            var (power, sign) = (0UL, line[++at]);
            at += sign is (byte)'-' or (byte)'+' ? 1 : 0;
            digits = TakeDigits(line, ref at, ref power) is >= 1 and <= 3 ? digits : 0;
            exponent += sign == '-' ? -(int)power : (int)power;
        }

        // Two exact doubles have a correctly rounded quotient; other numbers take the slow way.
        if (digits is > 0 and <= 19 && mantissa <= 1UL << 53 && exponent is <= 0 and >= -22)
        {
            value = (long)mantissa / PowersOfTen[-exponent];
            value = negative ? -value : value;
            return true;
        }

        value = digits is > 0 and < 40 ? ParseSlowly(line[start..at]) : double.NaN;
        return !double.IsNaN(value);
    }

    private static double ParseSlowly(ReadOnlySpan<byte> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeDigits(ReadOnlySpan<byte> line, ref int at, ref ulong number)
    {
        var start = at;
        for (uint digit; (uint)at < (uint)line.Length && (digit = (uint)(line[at] - '0')) < 10; at++)
        {
            number = unchecked(10 * number + digit);
        }

        return at - start;
    }

    private readonly record struct Minute(Vector128<byte> Key, long Ticks);
}
