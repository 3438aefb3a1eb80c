using DisdroNet.Core;
using DisdroNet.Core.Comparison;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;

namespace DisdroNet.Server.Series;

/// <summary>Enough of a series to see at a glance whether it was read right.</summary>
/// <param name="Label">The quantity with its unit.</param>
public sealed record FileOutline(string Label, IReadOnlyList<TimedValue> Points)
{
    private const int MostPoints = 400;

    internal static FileOutline Readings<T>(string label, ReadOnlyMemory<T> records, Func<T, double?> value)
        where T : ITimed => new(label,
        [
            .. Array.FindAll(records.ToArray(), record => value(record) is not null).Thin(MostPoints, value)
                .Select(record => new TimedValue(record.Time, value(record))),
        ]);

    internal static FileOutline RunningTotal<T>(string label, ReadOnlyMemory<T> records, Func<ReadOnlyMemory<T>, long> count)
        where T : ITimed
    {
        var slot = TimeSpan.FromSeconds(1) + (records.TimeSpanned() ?? default(Period)).Duration / (MostPoints / 2);
        var (points, total) = (new List<TimedValue>(), 0L);
        foreach (var (_, part) in records.Slots(slot))
        {
            points.Add(new TimedValue(part.Span[0].Time, total));
            total += count(part);
            points.Add(new TimedValue(part.Span[^1].Time, total));
        }

        return new FileOutline(label, points);
    }
}
