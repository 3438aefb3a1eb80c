using System.Runtime.InteropServices;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>An instrument's records, in order of time, that have been simulated but not yet handed out.</summary>
internal sealed class Logbook<T>
    where T : ITimed
{
    private List<T> records = [];

    public void Add(T record) => records.Add(record);

    /// <summary>Removes the records before a time, so equal records always leave together.</summary>
    public T[] TakeBefore(DateTime time)
    {
        ReadOnlySpan<T> all = CollectionsMarshal.AsSpan(records);
        var count = all.CountBefore(time);
        records = [.. all[count..]];
        return all[..count].ToArray();
    }
}
