namespace DisdroNet.Formats.Clocks;

/// <summary>Where a date's spelling shows its year to be.</summary>
internal enum DateShape : byte
{
    /// <summary>The three numbers are known to be year, month and day.</summary>
    Known,

    /// <summary>As in 01/02/2024.</summary>
    YearLast,

    /// <summary>As in 01/02/24.</summary>
    ShortYear,
}

/// <summary>The finest part of a time that is written.</summary>
internal enum Precision : byte
{
    Day,
    Minute,
    Second,
}

/// <summary>A time as it is written, before the order of its date and its zone are settled from the whole file.</summary>
internal readonly record struct Stamp(short First, short Second, short Third, DateShape Shape)
{
    /// <summary>Up to 24 hours, since some loggers write midnight as the end of the day.</summary>
    public TimeSpan TimeOfDay { get; init; }

    public short? OffsetMinutes { get; init; }

    public Precision Precision { get; init; }

    /// <summary>Whether the date is written with dots, as disdrometers write their own clock's.</summary>
    public bool IsDotted { get; init; }

    public static Stamp Of(DateTime time, short? offsetMinutes) => new((short)time.Year, (short)time.Month, (short)time.Day, DateShape.Known)
    {
        TimeOfDay = time.TimeOfDay,
        OffsetMinutes = offsetMinutes,
        Precision = Precision.Second,
    };

    /// <summary>This date at another stamp's time of day.</summary>
    public Stamp At(Stamp time) => this with { TimeOfDay = time.TimeOfDay, OffsetMinutes = time.OffsetMinutes, Precision = time.Precision };

    public bool HasSameDate(Stamp other) => (First, Second, Third) == (other.First, other.Second, other.Third);

    /// <summary>The time on the logger's clock; null where the date does not exist in that order.</summary>
    public DateTime? ClockTime(DateOrder order)
    {
        var (year, month, day) = (Shape, order) switch
        {
            (DateShape.Known, _) or (DateShape.ShortYear, DateOrder.Ymd) => (First, Second, Third),
            (_, DateOrder.Dmy) => (Third, Second, First),
            (_, DateOrder.Mdy) => (Third, First, Second),
            _ => default,
        };
        var fullYear = Shape == DateShape.ShortYear ? FullYear(year) : year;
        return fullYear is > 1 and < 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(fullYear, month)
            ? new DateTime(fullYear, month, day) + TimeOfDay
            : null;
    }

    public static int FullYear(int twoDigits) => twoDigits + (twoDigits < 70 ? 2000 : 1900);
}
