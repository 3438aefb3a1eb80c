using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>Gathers changes to one series' blocks, and writes them together with the tallies that follow from them.</summary>
internal sealed class BlockChanges(string stationId, SeriesKind series)
{
    // Two versions can then be added without overflow.
    private const long VersionBits = (1L << 62) - 1;

    private readonly List<Block> rows = [];
    private readonly Dictionary<DateTime, Tally> tallies = [];

    /// <summary>How many more records count, over all that was written.</summary>
    public long Gained { get; private set; }

    /// <summary>The slots in which other records count than before. Null where there are none.</summary>
    public Period? Span { get; private set; }

    /// <param name="row">Without bytes, and pointing to no others, where those that are stored stay.</param>
    public void Put(Block row) => rows.Add(row);

    public void Count(OpenBlock block) => Count(block, 1);

    public void Discount(OpenBlock block) => Count(block, -1);

    public SqlBatch Write(SqlBatch batch)
    {
        var changed = tallies.Values.Where(tally => tally.Records != 0 || tally.Version != 0).ToList();
        batch.Add(
            $"""
            WITH written AS (
                INSERT INTO blocks AS block (station_id, series, slot, upload_id, records, data, uncounted, mask, same_as, first_at, last_at, time_rounding)
                SELECT {stationId}, {(int)series}, * FROM unnest(
                    {Column(rows, row => row.Slot)}, {Column(rows, row => row.UploadId)}, {Column(rows, row => row.Records)}, {Column(rows, row => row.Data)},
                    {Column(rows, row => row.Uncounted)}, {Column(rows, row => row.Mask)}, {Column(rows, row => row.SameAs)},
                    {Column(rows, row => row.FirstAt)}, {Column(rows, row => row.LastAt)}, {Column(rows, row => row.TimeRounding)})
                ON CONFLICT (station_id, series, slot, upload_id) DO UPDATE SET
                    records = excluded.records, uncounted = excluded.uncounted, mask = excluded.mask, same_as = excluded.same_as,
                    data = CASE WHEN excluded.same_as IS NULL AND length(excluded.data) = 0 THEN block.data ELSE excluded.data END
            ), changed AS (
                SELECT * FROM unnest(
                    {Column(changed, tally => tally.Slot)}, {Column(changed, tally => tally.Records)}, {Column(changed, tally => tally.Version)},
                    {Column(changed, tally => tally.Tips)}, {Column(changed, tally => tally.Drops)}) AS c (slot, records, version, tips, drops)
            ), tallied AS (
                INSERT INTO slot_tallies AS tally (station_id, series, slot, records, version)
                SELECT {stationId}, {(int)series}, slot, records, version FROM changed
                ON CONFLICT (station_id, series, slot) DO UPDATE SET
                    records = tally.records + excluded.records, version = (tally.version + excluded.version) & {VersionBits}
            )
            INSERT INTO hourly_tallies AS tally (station_id, hour, tips, drops)
            SELECT {stationId}, date_trunc('hour', slot, 'UTC'), sum(tips), sum(drops) FROM changed WHERE tips <> 0 OR drops <> 0 GROUP BY 2
            ON CONFLICT (station_id, hour) DO UPDATE SET tips = tally.tips + excluded.tips, drops = tally.drops + excluded.drops
            """);
        foreach (var tally in changed)
        {
            var slot = new Period(tally.Slot, tally.Slot + SeriesPacking.Of(series).SlotLength);
            (Gained, Span) = (Gained + tally.Records, Span?.Hull(slot) ?? slot);
        }

        rows.Clear();
        tallies.Clear();
        return batch;
    }

    /// <summary>Leaves no trace of the slots and hours in which nothing counts any more.</summary>
    public async Task DropEmptyTalliesAsync(NetworkDb db, CancellationToken cancellation)
    {
        await db.SlotTallies.Where(tally => tally.StationId == stationId && tally.Series == series && tally.Records == 0).ExecuteDeleteAsync(cancellation);
        await db.HourlyTallies.Where(tally => tally.StationId == stationId && tally.Tips == 0 && tally.Drops == 0).ExecuteDeleteAsync(cancellation);
    }

    private static T[] Column<TRow, T>(List<TRow> source, Func<TRow, T> field) => [.. source.Select(field)];

    private void Count(OpenBlock block, int sign)
    {
        var (slot, records) = (block.Block.Slot, block.Counted);
        var sum = tallies.GetValueOrDefault(slot);
        tallies[slot] = new Tally(
            slot,
            sum.Records + sign * block.Count,
            (sum.Version + sign * SeriesPacking.Of(series).HashOf(records)) & VersionBits,
            sum.Tips + sign * records.Tips.Length,
            sum.Drops + sign * (records.Peaks.Length + WetHour.DropsIn(records.Spectra.Span)));
    }

    private readonly record struct Tally(DateTime Slot, int Records, long Version, long Tips, long Drops);
}
