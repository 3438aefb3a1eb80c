using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Stations;
using DisdroNet.Server.Live;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>Reads back the records that count. It keeps the slots that it read last, so a job after a small upload fetches only those that changed.</summary>
internal sealed class SeriesLoader(IConfiguration configuration, LiveEvents events, ServerMetrics metrics)
{
    // On a small node, a full cache must leave room for the largest upload that the limits allow.
    private static readonly long DefaultCacheMegabytes = Math.Min(64, (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20) / 16);

    private readonly SlotCache cache = events.ClearedWhenMissed(
        new SlotCache(configuration.GetValue("BlockCacheMegabytes", DefaultCacheMegabytes) << 20), kept => kept.Clear());

    /// <summary>All of a site's records in a period. The caller keeps the period short enough for them to fit in memory.</summary>
    public async Task<Observations> LoadAsync(NetworkDb db, Site site, Period period, CancellationToken cancellation) =>
        (await LoadAsync(db, await db.ListSlotsAsync(site, [period], cancellation), cancellation)).Within(period);

    /// <summary>The same for one part of a long pass through the record, which would only push the slots that jobs need out of the cache.</summary>
    public async Task<Observations> LoadOnceAsync(NetworkDb db, Site site, Period period, CancellationToken cancellation) =>
        (await LoadWithVersionsAsync(db, await db.ListSlotsAsync(site, [period], cancellation), keeps: false, cancellation)).Records.Within(period);

    /// <param name="keys">By series, then in order of time.</param>
    public async Task<Observations> LoadAsync(NetworkDb db, IReadOnlyList<SlotKey> keys, CancellationToken cancellation) =>
        (await LoadWithVersionsAsync(db, keys, keeps: true, cancellation)).Records;

    /// <param name="keeps">Whether the slots are likely to be wanted again.</param>
    /// <returns>With the versions that were read, which are newer than those asked for where data came or went meanwhile.</returns>
    public async Task<(Observations Records, List<SlotKey> Keys)> LoadWithVersionsAsync(
        NetworkDb db, IReadOnlyList<SlotKey> keys, bool keeps, CancellationToken cancellation)
    {
        var (observations, read) = (Observations.None, new List<SlotKey>());
        foreach (var series in keys.GroupBy(key => (key.StationId, key.Series)))
        {
            var slots = series.Distinct().ToDictionary(key => key.Slot, cache.Find);
            var missing = slots.Where(entry => entry.Value is null).Select(entry => entry.Key).ToArray();
            foreach (var slot in await FetchAsync(db, series.Key.StationId, series.Key.Series, missing, cancellation))
            {
                metrics.Read(slot.Key.Series, slot.Key.Records);
                slots[slot.Key.Slot] = slot;
                if (keeps)
                {
                    cache.Keep(slot);
                }
            }

            var ordered = slots.Values.OfType<LoadedSlot>().OrderBy(slot => slot.Key.Slot).ToList();
            read.AddRange(ordered.Select(slot => slot.Key));
            observations = SeriesMerge.Merge(observations, SeriesPacking.Of(series.Key.Series).Unpack([.. ordered.SelectMany(slot => slot.Parts)]));
        }

        return (observations, read);
    }

    /// <summary>
    /// Short periods of many stations' series, in one exchange within the open transaction. Only the uploads that reach into a period
    /// are read, and none is cached, since they are seldom wanted twice.
    /// </summary>
    /// <returns>In the order of <paramref name="wanted"/>.</returns>
    public async Task<List<FetchedBlocks>> FetchRecentAsync(
        NetworkDb db, IEnumerable<(string StationId, SeriesKind Series, Period Period)> wanted, CancellationToken cancellation)
    {
        var batch = new SqlBatch(db);
        var found = wanted.Select(part => new FetchedBlocks(part.Series, batch.Query(
            $"""
            SELECT station_id, series, slot, upload_id, records, data, uncounted, mask, first_at, last_at, time_rounding FROM blocks
            WHERE station_id = {part.StationId} AND series = {(int)part.Series} AND slot >= {part.Period.From.Floor(SeriesPacking.Of(part.Series).SlotLength)}
                AND slot < {part.Period.To} AND uncounted < records AND (last_at IS NULL OR last_at >= {part.Period.From})
            """,
            Block.Read))).ToList();
        await batch.RunAsync(cancellation);
        found.ForEach(part => metrics.Read(part.Series, part.Blocks.Sum(block => block.Records)));
        return found;
    }

    // One statement, so that each version is that of the very blocks that are read.
    private static async Task<IEnumerable<LoadedSlot>> FetchAsync(NetworkDb db, string stationId, SeriesKind series, DateTime[] slots, CancellationToken cancellation)
    {
        if (slots is [])
        {
            return [];
        }

        var rows = await db.BlocksIn(stationId, series, slots).Where(block => block.Uncounted < block.Records)
            .Select(block => new
            {
                Block = block,
                Version = db.Set<SlotTally>().Where(tally => tally.StationId == stationId && tally.Series == series && tally.Slot == block.Slot)
                    .Select(tally => tally.Version).FirstOrDefault(),
            })
            .ToListAsync(cancellation);
        return rows.GroupBy(row => (row.Block.Slot, row.Version), row => row.Block, (slot, parts) =>
        {
            List<Block> blocks = [.. parts];
            return new LoadedSlot(
                new SlotKey(stationId, series, slot.Slot, blocks.Sum(block => block.Records - block.Uncounted), slot.Version), FetchedBlocks.InOrder(blocks));
        });
    }
}
