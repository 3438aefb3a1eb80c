using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

internal static class StationQueries
{
    /// <exception cref="RefusedException">There is no such station.</exception>
    public static async Task<StationRow> ReadStationAsync(this NetworkDb db, string id, CancellationToken cancellation) =>
        await db.Stations.AsNoTracking().FirstOrDefaultAsync(station => station.Id == id, cancellation) ?? throw Unknown(id);

    /// <summary>Tracks the station, and keeps other writers from it and its data until the open transaction ends.</summary>
    /// <exception cref="RefusedException">There is no such station.</exception>
    public static async Task<StationRow> LockStationAsync(this NetworkDb db, string id, CancellationToken cancellation) =>
        (await db.Stations.FromSql($"SELECT * FROM stations WHERE id = {id} FOR NO KEY UPDATE").ToListAsync(cancellation)).FirstOrDefault()
        ?? throw Unknown(id);

    /// <summary>The same for those of some stations that exist.</summary>
    public static Task<Dictionary<string, StationRow>> LockStationsAsync(this NetworkDb db, string[] ids, CancellationToken cancellation) =>
        db.Stations.FromSql($"SELECT * FROM stations WHERE id = ANY ({ids}) ORDER BY id FOR NO KEY UPDATE").ToDictionaryAsync(row => row.Id, cancellation);

    private static RefusedException Unknown(string id) => RefusedException.NotFound($"There is no station '{id}'.");
}
