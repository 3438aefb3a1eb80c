using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Tables;

namespace DisdroNet.Formats.Peaks;

/// <summary>Reads the impacts of drops. No logger leaves an amplitude out, so every row must have one.</summary>
internal readonly struct PeakReader : ISeriesRows<Peak>
{
    public static bool HasValue => true;

    public static bool TryCreate(DateTime time, double value, out Peak record)
    {
        record = new Peak(time, (float)value);
        return record.Amplitude is > 0 and <= 1;
    }

    public static (ReadOnlyMemory<Peak> Records, string Format) Read(Table table, ReadContext context)
    {
        context.IsStrict = true;
        var column = ColumnChoice.Own(table, context)
            ?? ColumnChoice.Choose(
                table, context, "the amplitude", column => column.Title.Key == "amplitude", column => column.Title.Mentions("amp", "peak"));
        if (column is null && table.Sample.Count > 0)
        {
            throw new BadInputException("The column 'amplitude' is missing.");
        }

        var readings = ValueColumn.Read(table, column, context, new LikelyRange(1), allowsMissing: false).Readings.Span;
        var peaks = new Peak[readings.Length];
        for (var i = 0; i < peaks.Length; i++)
        {
            if (!TryCreate(readings[i].Time, readings[i].Value, out peaks[i]))
            {
                throw context.Error(
                    readings[i].Line, $"the amplitude {ValueColumn.Show(readings[i].Value)} is not a fraction of full scale, above 0 and at most 1");
            }
        }

        return (peaks, table.OwnFormat);
    }
}
