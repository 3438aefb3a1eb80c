using System.Collections.Concurrent;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>Adds uploads to stations. An upload, its records, their tallies and the need to calibrate are committed together or not at all.</summary>
internal sealed class SeriesStore(IDbContextFactory<NetworkDb> databases, CopyCheck copies, LiveEvents events, ServerMetrics metrics, TimeProvider clock)
{
    private readonly ConcurrentDictionary<DateTime, bool> partitionedMonths = events.ClearedWhenMissed(new ConcurrentDictionary<DateTime, bool>(), months => months.Clear());

    /// <summary>Gives the upload its id, its time and its counts.</summary>
    public async Task AddAsync(Arrival arrival, CancellationToken cancellation)
    {
        await CreatePartitionsAsync([arrival], cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var station = await db.LockStationAsync(arrival.Upload.StationId, cancellation);
        if (RefusalOf(arrival, station) is { } refusal)
        {
            throw refusal;
        }

        await (arrival.First?.Invoke(db, station) ?? Task.CompletedTask);
        await (arrival.File?.SaveAsync(db, cancellation) ?? Task.CompletedTask);
        await db.SaveChangesAsync(cancellation);
        await CommitAsync(db, new SqlBatch(db), [new Addition(arrival, station)], cancellation);
    }

    /// <summary>Adds the routine uploads of several stations in one transaction, which waits for no station.</summary>
    /// <param name="arrivals">At most one for each station.</param>
    /// <returns>Those that were added. The others would have to wait, or be refused.</returns>
    public async Task<List<Arrival>> TryAddTogetherAsync(IReadOnlyList<Arrival> arrivals)
    {
        await CreatePartitionsAsync(arrivals, CancellationToken.None);
        await using var db = await databases.CreateDbContextAsync();
        await using var transaction = await db.Database.BeginTransactionAsync();
        var byStation = arrivals.ToDictionary(arrival => arrival.Upload.StationId);
        var stations = await db.Stations.FromSql($"SELECT * FROM stations WHERE id = ANY ({byStation.Keys.ToArray()}) ORDER BY id FOR NO KEY UPDATE SKIP LOCKED")
            .AsNoTracking().ToListAsync();
        var additions = stations.FindAll(station => RefusalOf(byStation[station.Id], station) is null).ConvertAll(station => new Addition(byStation[station.Id], station));

        // Another transaction can still hold the pending row of a station that borrows from one of these.
        await CommitAsync(db, new SqlBatch(db).Add($"SET LOCAL lock_timeout = '500ms'"), additions, CancellationToken.None);
        return additions.ConvertAll(addition => addition.Arrival);
    }

    private static RefusedException? RefusalOf(Arrival arrival, StationRow station) =>
        arrival.Sender.StationId() is not null && !arrival.Sender.ShowedKey(station.UploadKeyHash) ? Uploads.Revoked()
        : arrival.RememberedSettings is { } settings && settings != station.Settings ? RefusedException.Conflict("The station's settings have changed.")
        : station.RetiredAt is not null ? RefusedException.Conflict($"Station '{station.Id}' is retired, and takes no more data.")
        : null;

    // Before the transaction, which would otherwise hold up every other upload that needs a new month.
    private async Task CreatePartitionsAsync(IReadOnlyList<Arrival> arrivals, CancellationToken cancellation)
    {
        var slots = arrivals.SelectMany(arrival => SeriesPacking.Of(arrival.Upload.Series).Split(arrival.Records), (_, part) => part.Slot);
        foreach (var month in slots.Select(slot => slot.Date.AddDays(1 - slot.Day)).Distinct().Where(month => !partitionedMonths.ContainsKey(month)))
        {
            await using var db = await databases.CreateDbContextAsync(cancellation);
            await db.Database.ExecuteSqlAsync($"SELECT create_block_partition({month})", cancellation);
            partitionedMonths[month] = true;
        }
    }

    private async Task CommitAsync(NetworkDb db, SqlBatch batch, List<Addition> additions, CancellationToken cancellation)
    {
        // Drawn under the stations' locks, so that ids are in the order in which uploads were judged.
        var ids = batch.Query($"SELECT nextval('uploads_id_seq') FROM generate_series(1, {additions.Count})", row => row.GetInt64(0));
        additions.ForEach(addition => addition.BeginPart(batch));
        await batch.RunAsync(cancellation);
        foreach (var (addition, id) in additions.Zip(ids))
        {
            var upload = addition.Arrival.Upload;
            (upload.Id, upload.ReceivedAt) = (id, clock.GetUtcNow().UtcDateTime);
            await copies.NoteAsync(db, addition.Station, upload, addition.Arrival.Records, cancellation);
            for (addition.EndPart(batch); addition.HasPartsLeft; addition.EndPart(batch))
            {
                addition.BeginPart(batch);
                await batch.RunAsync(cancellation);
            }
        }

        var news = additions.ConvertAll(addition => addition.Conclude(batch));
        await batch.Publish(news).RunAsync(cancellation);
        await db.Database.CommitTransactionAsync(cancellation);
        news.ForEach(stored => metrics.Stored(stored.Series, stored.Accepted));
    }
}
