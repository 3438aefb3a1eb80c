namespace DisdroNet.Core.Series;

public static class TimeSlots
{
    /// <summary>Cuts records that are in order of time along a grid. Empty slots are left out, and nothing is copied.</summary>
    public static IEnumerable<(DateTime Start, ReadOnlyMemory<T> Records)> Slots<T>(this ReadOnlyMemory<T> records, TimeSpan length)
        where T : ITimed
    {
        while (!records.IsEmpty)
        {
            var start = records.Span[0].Time.Floor(length);
            var count = records.Span.CountBefore(start + length);
            yield return (start, records[..count]);
            records = records[count..];
        }
    }
}
