using DisdroNet.Core;
using DisdroNet.Core.Series;

namespace DisdroNet.Cli.Upload;

/// <summary>
/// Divides records by time alone. The server keeps the most copies of a record that any one upload brought,
/// so the records of one instant must always travel together.
/// </summary>
internal static class RecordTimes
{
    /// <summary>Consecutive parts of about a given number of records. The observations hold one series.</summary>
    public static IEnumerable<Observations> Batches(this Observations records, int size)
    {
        var from = Period.Always.From;
        foreach (var time in records.Times().Where((_, index) => index > 0 && index % size == 0).Append(Period.Always.To))
        {
            if (records.Within(new Period(from, time)) is { Span: not null } batch)
            {
                yield return batch;
            }

            from = time;
        }
    }

    /// <summary>Every record of the instants at which there are now more records than there were.</summary>
    public static Observations GainedOver(this Observations now, Observations before) => new()
    {
        Tips = Gained(now.Tips.Span, before.Tips.Span),
        Peaks = Gained(now.Peaks.Span, before.Peaks.Span),
        Extinction = Gained(now.Extinction.Span, before.Extinction.Span),
        Reflectivity = Gained(now.Reflectivity.Span, before.Reflectivity.Span),
        Spectra = Gained(now.Spectra.Span, before.Spectra.Span),
    };

    private static IEnumerable<DateTime> Times(this Observations records) =>
        Times(records.Tips).Concat(Times(records.Peaks)).Concat(Times(records.Extinction))
            .Concat(Times(records.Reflectivity)).Concat(Times(records.Spectra));

    private static IEnumerable<DateTime> Times<T>(ReadOnlyMemory<T> records)
        where T : ITimed => Enumerable.Range(0, records.Length).Select(index => records.Span[index].Time);

    private static T[] Gained<T>(ReadOnlySpan<T> now, ReadOnlySpan<T> before)
        where T : ITimed
    {
        var gained = new List<T>();
        while (!now.IsEmpty)
        {
            var (time, next) = (now[0].Time, now[0].Time.AddTicks(1));
            var count = now.CountBefore(next);
            if (count > before.CountBefore(next) - before.CountBefore(time))
            {
                gained.AddRange(now[..count]);
            }

            now = now[count..];
        }

        return [.. gained];
    }
}
