using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Data;

/// <summary>
/// Decides again which records count where a withdrawal was made, reversed or erased. It goes through the uploads in their order,
/// so the outcome is that of a station that was sent only what stands.
/// </summary>
internal sealed class Recount(SeriesLoader loader)
{
    // Bounds the memory, however long the period.
    private const int SlotsAtOnce = 48;

    /// <summary>Works in the caller's transaction, which has locked the station and saved the withdrawal as it now is.</summary>
    public async Task<BlockChanges> RunAsync(NetworkDb db, StationRow station, Withdrawal changed, CancellationToken cancellation)
    {
        var (series, packing) = (changed.Series, SeriesPacking.Of(changed.Series));
        var standing = await db.Withdrawals.AsNoTracking()
            .Where(other => other.StationId == station.Id && other.Series == series && other.ReversedAt == null).ToListAsync(cancellation);
        var changes = new BlockChanges(station.Id, series);
        foreach (var slots in packing.WithNeighbours(await SlotsOfAsync(db, changed, cancellation)).Chunk(SlotsAtOnce))
        {
            var stored = await db.OpenBlocksAsync(station.Id, series, packing.WithNeighbours(slots), cancellation);
            var decided = Decide(stored.Select(entry => entry.Block.Block), standing, erased: changed.ErasedAt is null ? null : changed);
            await WriteAsync(db, stored.Where(entry => slots.Contains(entry.Row.Slot)), decided, changes, cancellation);
        }

        await changes.DropEmptyTalliesAsync(db, cancellation);
        station.Count(series, changes.Gained);
        await FindEndsAsync(db, station, cancellation);
        return changes;
    }

    private static Task<List<DateTime>> SlotsOfAsync(NetworkDb db, Withdrawal withdrawal, CancellationToken cancellation)
    {
        var (first, ids) = (withdrawal.From.Floor(SeriesPacking.Of(withdrawal.Series).SlotLength), withdrawal.UploadIds);
        var blocks = db.Blocks.Where(block => block.StationId == withdrawal.StationId && block.Series == withdrawal.Series
            && block.Slot >= first && block.Slot < withdrawal.To && block.UploadId <= withdrawal.LastUploadId);
        return (ids is null ? blocks : blocks.Where(block => ids.Contains(block.UploadId))).Select(block => block.Slot).Distinct().ToListAsync(cancellation);
    }

    /// <param name="blocks">In the order of their uploads.</param>
    private static Dictionary<(long, DateTime), OpenBlock> Decide(IEnumerable<Block> blocks, List<Withdrawal> standing, Withdrawal? erased)
    {
        var (decided, counting) = (new Dictionary<(long, DateTime), OpenBlock>(), new Dictionary<DateTime, List<OpenBlock>>());
        foreach (var row in blocks)
        {
            if ((erased?.Covers(row.UploadId) == true ? new OpenBlock(row).Without(erased.Period()) : new OpenBlock(row)) is not { } block)
            {
                continue;
            }

            var packing = SeriesPacking.Of(row.Series);
            var slot = new Period(row.Slot, row.Slot + packing.SlotLength);
            block.Decide(
                packing.WithNeighbours([row.Slot]).SelectMany(near => counting.GetValueOrDefault(near, [])),
                [.. standing.Where(withdrawal => withdrawal.Covers(row.UploadId)).Select(withdrawal => withdrawal.Period()).Where(slot.Overlaps)]);
            decided[(row.UploadId, row.Slot)] = block;
            if (block.Count > 0)
            {
                (counting.TryGetValue(row.Slot, out var ofSlot) ? ofSlot : counting[row.Slot] = []).Add(block);
            }
        }

        return decided;
    }

    private static async Task WriteAsync(
        NetworkDb db, IEnumerable<(Block Row, OpenBlock Block)> stored, Dictionary<(long, DateTime), OpenBlock> decided, BlockChanges changes, CancellationToken cancellation)
    {
        List<Block> gone = [];
        foreach (var slot in stored.GroupBy(entry => entry.Row.Slot))
        {
            List<Block> holders = [];
            foreach (var (before, opened) in slot)
            {
                if (!decided.TryGetValue((before.UploadId, before.Slot), out var block))
                {
                    gone.Add(before);
                    changes.Discount(opened);
                    continue;
                }

                var after = block.RowAmong(holders);
                holders.AddRange(after.SameAs is null ? [after] : []);
                var keepsBytes = (after.Records, after.SameAs) == (before.Records, before.SameAs);
                if (!keepsBytes || after.Uncounted != before.Uncounted || !after.Mask.AsSpan().SequenceEqual(before.Mask))
                {
                    changes.Put(keepsBytes ? after with { Data = [] } : after);
                    changes.Discount(opened);
                    changes.Count(block);
                }
            }
        }

        await changes.Write(new SqlBatch(db)).RunAsync(cancellation);
        if (gone is [var first, ..])
        {
            var (slots, uploads) = (gone.Select(row => row.Slot).ToArray(), gone.Select(row => row.UploadId).ToArray());
            await db.Database.ExecuteSqlAsync(
                $"""
                DELETE FROM blocks
                WHERE station_id = {first.StationId} AND series = {(int)first.Series} AND slot >= {slots.Min()} AND slot <= {slots.Max()}
                    AND (slot, upload_id) IN (SELECT * FROM unnest({slots}, {uploads}))
                """,
                cancellation);
        }
    }

    private async Task FindEndsAsync(NetworkDb db, StationRow station, CancellationToken cancellation)
    {
        (station.FirstRecordAt, station.LastRecordAt) = (null, null);
        foreach (var series in SeriesType.All.Where(series => series.MeasuresRain && station.CountOf(series.Kind) > 0))
        {
            var tallies = db.SlotTallies.Where(tally => tally.StationId == station.Id && tally.Series == series.Kind);
            var first = await tallies.OrderBy(tally => tally.Slot).Take(1).Keys().ToListAsync(cancellation);
            var last = await tallies.OrderByDescending(tally => tally.Slot).Take(1).Keys().ToListAsync(cancellation);
            station.Reach((await loader.LoadAsync(db, [.. first, .. last], cancellation)).Span);
        }
    }
}
