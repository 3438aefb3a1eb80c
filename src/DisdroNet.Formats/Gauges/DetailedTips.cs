using System.Globalization;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Tables;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Gauges;

/// <summary>DisdroNet's own tips with the columns depth_mm and interval_s: a row is a record, and nothing is inferred.</summary>
internal static class DetailedTips
{
    private const int MostMillimetres = 100_000;
    private const int MostSeconds = int.MaxValue;

    public static bool Fit(Table table) =>
        table.HasOwnTimeName && table.ColumnCalled("depthmm") is var depth && table.ColumnCalled("intervals") is var interval
        && (table.Separator is null ? (depth ?? interval) is not null : interval is not null && (depth is not null || table.Columns.Count == 2));

    public static Tip[] Read(Table table, ReadContext context)
    {
        context.IsStrict = true;
        var (depth, interval) = (table.ColumnCalled("depthmm"), table.ColumnCalled("intervals"));
        var rows = new RecordList<Stamped<Tip>>(context.Limits);
        foreach (var (row, stamp) in table.Rows(context, names => table.Repeats(names, [.. table.Columns])))
        {
            var tip = new Tip
            {
                DepthM = Read(row, depth, MostMillimetres, context) is { } millimetres ? Decimals.ToDouble(millimetres / 1000) : null,
                Interval = TimeSpan.FromMicroseconds((long)Math.Round((Read(row, interval, MostSeconds, context) ?? 0) * 1_000_000)),
            };
            if (tip.DepthM == 0)
            {
                context.Skip(row.Line, "without rain");
            }
            else
            {
                rows.Add(new Stamped<Tip>(stamp, row.Line, tip));
            }
        }

        return [.. table.Clock.Resolve(rows.Span, context).ToArray().Select(row => row.Value with { Time = row.Time })];
    }

    private static decimal? Read(Row row, Column? column, int most, ReadContext context)
    {
        var cell = column is null ? "" : row[column.Index];
        var isNumber = decimal.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return cell is "" or "null" ? null
            : isNumber && value >= 0 && value <= most ? value
            : throw context.Error(row.Line, $"{ReadContext.Quote(cell)} in {column} is not a number from 0 to {most}");
    }
}
