namespace DisdroNet.Formats.Tables;

/// <summary>How a series' records are made from rows. Implemented by structs, so that the calls for each row are inlined.</summary>
internal interface ISeriesRows<T>
{
    /// <summary>Whether the series' own CSV has a value after the time.</summary>
    static abstract bool HasValue { get; }

    /// <summary>Makes the record for a row of the series' own CSV.</summary>
    /// <returns>False where the value is out of range.</returns>
    static abstract bool TryCreate(DateTime time, double value, out T record);

    /// <summary>Reads any table, giving the records in order of time and the format's name.</summary>
    static abstract (ReadOnlyMemory<T> Records, string Format) Read(Table table, ReadContext context);
}
