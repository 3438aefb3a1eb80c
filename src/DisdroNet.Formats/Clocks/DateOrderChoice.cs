namespace DisdroNet.Formats.Clocks;

/// <summary>Settles the order of day, month and year from all of a file's dates, or asks for it.</summary>
internal static class DateOrderChoice
{
    private static readonly DateOrder[] Orders = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];

    /// <param name="usual">The order that the instrument's manual prescribes, if any.</param>
    public static DateOrder Choose<T>(ReadOnlySpan<Stamped<T>> rows, DateOrder? usual, ReadContext context)
    {
        var dates = Survey.Of(rows);
        if (dates.Days.Count == 0)
        {
            return DateOrder.Ymd;
        }

        var fitting = Orders.Where(order => dates.Days.All(day => day.First.ClockTime(order) is not null)).ToList();
        if (context.Options.DateOrder is { } given)
        {
            return fitting.Contains(given) ? given : throw Misfit(dates, given, fitting, context);
        }

        if (fitting.Count == 0)
        {
            var (dayFirst, monthFirst) = (FirstMisfit(dates, DateOrder.Dmy), FirstMisfit(dates, DateOrder.Mdy));
            throw context.Error(dayFirst, $"the date cannot be day first, and that of {context.RowWord} {monthFirst} cannot be month first. "
                + "Write all dates in one order");
        }

        fitting = usual is { } prescribed && fitting.Contains(prescribed) ? [prescribed] : fitting;
        fitting = Narrow(fitting, order => RunsOneWay(dates, order));
        fitting = Narrow(fitting, order => !LeapsByYears(dates, order));
        fitting = Narrow(fitting, order => RunsThroughMidnight(dates, order));
        if (dates.Days.Any(day => fitting.Any(order => day.First.ClockTime(order) != day.First.ClockTime(fitting[0]))))
        {
            var readings = string.Join(" or ", fitting.Select(order => $"{dates.Days[0].First.ClockTime(order):yyyy-MM-dd}").Distinct());
            throw context.OptionError(
                dates.Days[0].Line, OptionName.DateOrder, $"the dates fit more than one order; this one may be {readings}", Names(fitting));
        }

        context.Note($"Dates are read in the order {Name(fitting[0])}.");
        return fitting[0];
    }

    private static string Name(DateOrder order) => order.ToString().ToLowerInvariant();

    private static string[] Names(List<DateOrder> orders) => [.. orders.Select(Name)];

    private static long FirstMisfit(Survey dates, DateOrder order) => dates.Days.First(day => day.First.ClockTime(order) is null).Line;

    private static ReadOptionException Misfit(Survey dates, DateOrder given, List<DateOrder> fitting, ReadContext context) =>
        context.OptionError(FirstMisfit(dates, given), OptionName.DateOrder, $"the date does not exist in the order {Name(given)}", Names(fitting));

    private static List<DateOrder> Narrow(List<DateOrder> orders, Predicate<DateOrder> test) =>
        orders.Count > 1 && orders.FindAll(test) is { Count: > 0 } passing ? passing : orders;

    private static IEnumerable<TimeSpan> Gaps(Survey dates, DateOrder order) =>
        dates.Days.Zip(dates.Days.Skip(1), (before, after) => after.First.ClockTime(order)!.Value - before.Last.ClockTime(order)!.Value);

    // Two or three dates can fall in line by chance, so the rows within days must show which way the file runs.
    private static bool RunsOneWay(Survey dates, DateOrder order) =>
        dates.Direction != 0 && dates.Days.Count > 3 && Gaps(dates, order).All(gap => gap.Ticks * dates.Direction >= 0);

    // A day that is taken for a year makes a logger that wakes once a year.
    private static bool LeapsByYears(Survey dates, DateOrder order) =>
        dates.Days.Count > 3 && Gaps(dates, order).Count(gap => gap.Duration().TotalDays > 300) * 2 > dates.Days.Count;

    // A logger that writes every minute does not stop at 23:59 and start again at 00:00 a month later.
    private static bool RunsThroughMidnight(Survey dates, DateOrder order) =>
        dates.Direction != 0 && dates.Steps >= 10
            && Gaps(dates, order).Any(gap => gap.Duration() <= dates.MeanStep * 1.5 && gap.Duration().TotalHours <= 1);

    /// <summary>The runs of rows that share a date whose order is open, and how time moves within them.</summary>
    private sealed class Survey
    {
        private long forward;
        private long backward;
        private double totalSeconds;

        public List<(Stamp First, Stamp Last, long Line)> Days { get; } = [];

        public long Steps => forward + backward;

        public TimeSpan MeanStep => TimeSpan.FromSeconds(totalSeconds / Steps);

        /// <summary>1 where the file runs forward in time, -1 where it runs backward, 0 where that cannot be told.</summary>
        public int Direction => forward > 20 * backward ? 1 : backward > 20 * forward ? -1 : 0;

        public static Survey Of<T>(ReadOnlySpan<Stamped<T>> rows)
        {
            var survey = new Survey();
            foreach (var row in rows)
            {
                // A date that exists in no order is a damaged row, and no evidence.
                if (row.Stamp.Shape != DateShape.Known && (row.Stamp.ClockTime(DateOrder.Dmy) ?? row.Stamp.ClockTime(DateOrder.Mdy)
                    ?? row.Stamp.ClockTime(DateOrder.Ymd)) is not null)
                {
                    survey.Add(row.Stamp, row.Line);
                }
            }

            return survey;
        }

        private void Add(Stamp stamp, long line)
        {
            if (Days.Count == 0 || !Days[^1].Last.HasSameDate(stamp) || Days[^1].Last.Shape != stamp.Shape)
            {
                Days.Add((stamp, stamp, line));
                return;
            }

            var step = (stamp.TimeOfDay - Days[^1].Last.TimeOfDay).TotalSeconds;
            (forward, backward, totalSeconds) = (forward + (step > 0 ? 1 : 0), backward + (step < 0 ? 1 : 0), totalSeconds + Math.Abs(step));
            Days[^1] = Days[^1] with { Last = stamp };
        }
    }
}
