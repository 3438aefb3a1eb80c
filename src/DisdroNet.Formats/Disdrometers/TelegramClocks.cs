using DisdroNet.Formats.Clocks;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>One of the times on a telegram's line.</summary>
/// <param name="Slot">Its first field; negative, and counted from the matrix, for one behind the matrix.</param>
internal readonly record struct TelegramClock(int Slot, Stamp Stamp, bool IsLoggers);

/// <summary>Finds the clocks on a line, and which of them to trust. A sensor's own is often unset or drifting.</summary>
internal static class TelegramClocks
{
    public static IEnumerable<TelegramClock> On(Telegram telegram)
    {
        var (fields, end) = (telegram.Fields, telegram.Start + telegram.Length);
        for (var i = 0; i < fields.Length; i = i + 1 == telegram.Start ? Math.Max(end, i + 1) : i + 1)
        {
            var next = i + 1 < fields.Length ? fields[i + 1] : "";
            var whole = i == 0 ? StampParser.Parse(fields[0]) ?? StampParser.ParseBeginning(fields[0]) ?? StampParser.ParseUnix(fields[0]) : StampParser.Parse(fields[i]);
            var isPair = whole is { TimeOfDay.Ticks: 0 } ? StampParser.IsTimeOfDay(next) : whole is null && StampParser.IsTimeOfDay(fields[i]);
            var stamp = !isPair ? whole : whole is null ? StampParser.Parse(next, fields[i]) : StampParser.Parse(fields[i], next);
            if (stamp is { Precision: not Precision.Day } time)
            {
                // Both sensors write dotted dates, in the midst of the telegram.
                yield return new TelegramClock(i < telegram.Start ? i : end - i - 1, time, !time.IsDotted || i >= end || (i == 0 && !isPair));
                i += isPair ? 1 : 0;
            }
        }
    }

    /// <summary>The clock that most lines have: one that runs, then a logger's, then the first.</summary>
    public static TelegramClock? Choose(IReadOnlyList<Telegram> sample)
    {
        var slots = sample.SelectMany(On).GroupBy(clock => clock.Slot).Where(slot => slot.Count() * 2 >= sample.Count).ToList();

        // A Parsivel also reports when it was started, in one field; its running clock takes two.
        return slots.Count == 0 ? null : slots.MaxBy(slot => (
            slot.DistinctBy(clock => clock.Stamp).Skip(1).Any(),
            slot.First().IsLoggers,
            slot.First().Stamp.OffsetMinutes is not null,
            slot.Key <= 0 || sample[0].Fields.ElementAtOrDefault(slot.Key)?.Contains(' ') != true))!.First();
    }
}
