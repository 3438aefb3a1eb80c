using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Whose a clock seems to be, from the least trusted to the most.</summary>
internal enum ClockOwner
{
    /// <summary>A number that may be a spreadsheet's date.</summary>
    Nobody,

    /// <summary>A dotted date in the midst of the telegram, as both sensors write theirs.</summary>
    Sensor,

    /// <summary>A dotted date at either end of the line.</summary>
    ProbablyLogger,

    Logger,
}

/// <summary>One of the times on a telegram's line.</summary>
/// <param name="Slot">Its first field; negative, and counted from the matrix, for one behind the matrix.</param>
internal readonly record struct TelegramClock(int Slot, Stamp Stamp, ClockOwner Owner);

/// <summary>Finds the clocks on a line, and which of them to trust. A sensor's own is often unset or drifting.</summary>
internal static class TelegramClocks
{
    public static IEnumerable<TelegramClock> On(Telegram telegram)
    {
        var (fields, end, last) = (telegram.Fields, telegram.Start + telegram.Length, Cells.Width(telegram.Fields) - 1);
        for (var i = 0; i <= last; i++)
        {
            if (i >= telegram.Start && i < end)
            {
                continue;
            }

            var (slot, isOuter) = (i < telegram.Start ? i : end - i - 1, i == 0 || i == last);
            var pair = i < last ? Pair(fields[i], fields[i + 1]) : null;
            if ((pair ?? Single(fields[i], isOuter)) is { Precision: not Precision.Day } stamp)
            {
                var owner = !stamp.IsDotted ? ClockOwner.Logger : i == 0 || i >= end ? ClockOwner.ProbablyLogger : ClockOwner.Sensor;
                yield return new TelegramClock(slot, stamp, owner);
                i += pair is null ? 0 : 1;
            }
            else if (isOuter && StampParser.ParseSerial(fields[i]) is { } serial)
            {
                // No field of a telegram has more than three decimals.
                yield return new TelegramClock(slot, serial, fields[i].Length > "00000.000".Length ? ClockOwner.Logger : ClockOwner.Nobody);
            }
        }
    }

    /// <summary>Of the clocks that most lines have: one that runs, then the most trusted, then the first.</summary>
    public static TelegramClock? Choose(IReadOnlyList<Telegram> sample) => sample
        .SelectMany(On)
        .GroupBy(clock => clock.Slot)
        .Where(slot => slot.Count() * 2 >= sample.Count)
        .Select(slot => (Clock: slot.MaxBy(clock => clock.Owner), Runs: slot.DistinctBy(clock => clock.Stamp).Skip(1).Any()))
        .Where(slot => slot.Clock.Owner != ClockOwner.Nobody)
        .OrderByDescending(slot => (slot.Runs, slot.Clock.Owner, slot.Clock.Stamp.OffsetMinutes is not null, !IsStartTime(slot.Clock, sample[0])))
        .Select(slot => (TelegramClock?)slot.Clock)
        .FirstOrDefault();

    // A Parsivel also reports when it was started, in one field; its running clock takes two.
    private static bool IsStartTime(TelegramClock clock, Telegram telegram) =>
        clock.Owner == ClockOwner.Sensor && telegram.Fields.ElementAtOrDefault(clock.Slot)?.Contains(' ') == true;

    private static Stamp? Pair(string first, string second) =>
        (StampParser.IsTimeOfDay(second) ? StampParser.Parse(first, second) : null)
            ?? (StampParser.IsTimeOfDay(first) ? StampParser.Parse(second, first) : null);

    private static Stamp? Single(string field, bool isOuter) =>
        StampParser.Parse(field) ?? (isOuter ? StampParser.ParseBeginning(field) ?? StampParser.ParseUnix(field) : null);
}
