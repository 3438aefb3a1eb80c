using System.Collections.Concurrent;
using DisdroNet.Core.Series;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>Adds uploads to a station. An upload, its records, their tallies and the need to calibrate are committed together or not at all.</summary>
internal sealed class SeriesStore(IDbContextFactory<NetworkDb> databases, CopyCheck copies, LiveEvents events, ServerMetrics metrics, TimeProvider clock)
{
    // Bounds the memory and the time of one statement, however large the upload.
    private const int BlocksAtOnce = 128;

    private readonly ConcurrentDictionary<DateTime, bool> partitionedMonths = events.ClearedWhenMissed(new ConcurrentDictionary<DateTime, bool>(), months => months.Clear());

    /// <summary>Gives the upload its id, its time and its counts.</summary>
    /// <param name="first">What must happen in the same transaction, before the records are added.</param>
    public async Task AddAsync(Upload upload, Observations records, KeptFile? file, Func<NetworkDb, StationRow, Task>? first, CancellationToken cancellation)
    {
        var (stationId, series) = (upload.StationId, upload.Series);
        var slots = SeriesPacking.Of(series).Split(records).ToList();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await CreatePartitionsAsync(db, slots.Select(slot => slot.Slot), cancellation);

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var station = await db.LockStationAsync(stationId, cancellation);
        if (station.RetiredAt is not null)
        {
            throw RefusedException.Conflict($"Station '{stationId}' is retired, and takes no more data.");
        }

        await (first?.Invoke(db, station) ?? Task.CompletedTask);
        await (file?.SaveAsync(db, cancellation) ?? Task.CompletedTask);

        // Drawn under the station's lock, so that ids are in the order in which uploads were judged.
        upload.Id = (await db.Database.SqlQuery<long>($"""SELECT nextval('uploads_id_seq') AS "Value" """).ToListAsync(cancellation))[0];
        upload.ReceivedAt = clock.GetUtcNow().UtcDateTime;
        await copies.NoteAsync(db, station, upload, records, cancellation);

        var (changes, timeRounding) = (new BlockChanges(stationId, series), SeriesType.Of(series).TimeRoundingIn(records));
        foreach (var part in slots.Chunk(BlocksAtOnce))
        {
            await AppendAsync(db, station, [.. part.Select(slot => OpenBlock.Of(upload, slot.Slot, slot.Records, timeRounding))], changes, cancellation);
        }

        (upload.Accepted, upload.Duplicates) = (changes.Gained, upload.Duplicates + records.CountOf(series) - changes.Gained);
        db.Uploads.Add(upload);
        station.Count(series, changes.Gained);

        // A weather mast that goes on reporting must not hide that the rain's instruments have fallen silent.
        if (SeriesType.Of(series).MeasuresRain && upload.RereadOf is null)
        {
            station.LastContactAt = upload.ReceivedAt;
        }

        if (changes.Span is { } changed)
        {
            await PendingCalibration.RequestAsync(db, stationId, series, changed.From, cancellation);
        }

        await db.SaveAndPublishAsync(new DataStored(stationId, series, upload.Accepted), cancellation);
        metrics.Stored(series, upload.Accepted);
    }

    private static async Task AppendAsync(NetworkDb db, StationRow station, OpenBlock[] blocks, BlockChanges changes, CancellationToken cancellation)
    {
        var (first, last) = (blocks[0].Block, blocks[^1].Block);
        var slots = SeriesPacking.Of(first.Series).WithNeighbours(blocks.Select(block => block.Block.Slot));
        var near = await db.Blocks.FromSql(
            $"""
            SELECT * FROM blocks
            WHERE station_id = {station.Id} AND series = {(int)first.Series} AND slot >= {slots[0]} AND slot <= {slots[^1]} AND slot = ANY ({slots})
                AND same_as IS NULL AND (first_at IS NULL
                    OR (first_at - greatest(time_rounding, {first.TimeRounding}) < {last.LastAt} AND last_at + greatest(time_rounding, {first.TimeRounding}) > {first.FirstAt}))
            """).AsNoTracking().ToListAsync(cancellation);
        var earlier = near.ConvertAll(block => new OpenBlock(block));
        foreach (var block in blocks)
        {
            block.Decide(earlier, withdrawn: []);
            changes.Put(block.RowAmong(near));
            changes.Count(block);
            station.Reach(block.Counted.Span);
        }

        await changes.WriteAsync(db, cancellation);
    }

    // Outside the upload's transaction, which would otherwise hold up every other upload that needs a new month.
    private async Task CreatePartitionsAsync(NetworkDb db, IEnumerable<DateTime> slots, CancellationToken cancellation)
    {
        foreach (var month in slots.Select(slot => slot.Date.AddDays(1 - slot.Day)).Distinct().Where(month => !partitionedMonths.ContainsKey(month)))
        {
            await db.Database.ExecuteSqlAsync($"SELECT create_block_partition({month})", cancellation);
            partitionedMonths[month] = true;
        }
    }
}
