using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>Gives a station another id, or deletes it. Either reaches every table that has a <c>station_id</c>, in one transaction.</summary>
internal sealed class StationIdentity(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    /// <summary>Its data, results, key and history go with it, and the stations that borrow from it or lean on it follow.</summary>
    public async Task<StationReply> RenameAsync(ClaimsPrincipal actor, string id, string newId, CancellationToken cancellation = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var (changes, before) = await BeginAsync(db, actor, id, cancellation);
        var settings = (before.Document() with { Id = newId, Peers = before.Peers.Except([newId]).ToArray() is [_, ..] peers ? peers : null }).Validate();
        if (await db.Stations.AnyAsync(other => other.Id == newId, cancellation))
        {
            throw RefusedException.Conflict($"There is already a station '{newId}'.");
        }

        // One statement, at whose end the foreign keys hold again.
        var move = $"WITH {string.Join(", ", TablesOf(db).Select(table => $"moved_{table} AS (UPDATE {table} SET station_id = {{1}} WHERE station_id = {{0}})"))} "
            + "UPDATE stations SET id = {1} WHERE id = {0}";
        await db.Database.ExecuteSqlRawAsync(move, [id, newId], cancellation);

        // A kept result finds its records through the ids in its settings.
        var borrowers = await BorrowersAsync(db, id, cancellation);
        foreach (var field in (string[])["id", "gaugeFrom", "extinctionFrom"])
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                UPDATE calibrations SET settings = jsonb_set(settings::jsonb, ARRAY[{field}], to_jsonb({newId}))::json
                WHERE station_id = ANY ({borrowers.Append(newId).ToArray()}) AND settings ->> {field} = {id}
                """,
                cancellation);
        }

        var row = await db.LockStationAsync(newId, cancellation);
        row.Describe(settings);
        changes.Record(row, $"Renamed the station from '{id}'.");
        foreach (var borrowerId in borrowers)
        {
            var borrower = await db.LockStationAsync(borrowerId, cancellation);
            var loans = borrower.Document();
            await changes.DescribeAsync(borrower, loans with { GaugeFrom = Follow(loans.GaugeFrom), ExtinctionFrom = Follow(loans.ExtinctionFrom) }, cancellation);
        }

        await ReplacePeerAsync(db, changes, id, [newId], cancellation);
        await db.PublishAsync(new StationChanged(id), cancellation);
        if (row.FirstRecordAt is { } first)
        {
            await db.RequestRefitAsync(new Change(newId, Series: null, first), cancellation);
        }

        await changes.CommitAsync(cancellation);
        return new StationReply(row);

        string? Follow(string? lender) => lender == id ? newId : lender;
    }

    /// <summary>Only the audit trail keeps a trace of it. Those who name it as a peer lose it, and are calibrated again.</summary>
    /// <param name="typedId">The id once more, as proof that this station is meant.</param>
    public async Task DeleteAsync(ClaimsPrincipal actor, string id, string? typedId, CancellationToken cancellation = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var (changes, row) = await BeginAsync(db, actor, id, cancellation);
        if (typedId != id)
        {
            throw new BadInputException($"Deleting a station cannot be undone. To confirm, give its id, '{id}', once more.");
        }

        if (await BorrowersAsync(db, id, cancellation) is [_, ..] borrowers)
        {
            throw RefusedException.Conflict($"The gauge or laser of '{id}' also serves {string.Join(", ", borrowers)}. Change their settings first.");
        }

        var trail = db.Model.FindEntityType(typeof(AuditEntry))!.GetTableName();
        var removal = string.Concat(TablesOf(db).Where(table => table != trail).Select(table => $"DELETE FROM {table} WHERE station_id = {{0}}; "))
            + "DELETE FROM stations WHERE id = {0}";
        await db.Database.ExecuteSqlRawAsync(removal, [id], cancellation);
        await ReplacePeerAsync(db, changes, id, [], cancellation);
        changes.ReviseModel(row.ModelKey);
        changes.Record(row, $"Deleted the station, with its {row.Counts.Sum():N0} records.");
        await changes.CommitAsync(cancellation);
    }

    private static IEnumerable<string> TablesOf(NetworkDb db) =>
        db.Model.GetEntityTypes().Where(entity => entity.FindProperty(nameof(AuditEntry.StationId)) is not null).Select(entity => entity.GetTableName()!);

    private static async Task ReplacePeerAsync(NetworkDb db, StationChanges changes, string id, string[] replacement, CancellationToken cancellation)
    {
        var leaning = await db.Stations.Where(row => row.Peers.Contains(id)).Select(row => row.Id).ToArrayAsync(cancellation);
        foreach (var row in (await db.LockStationsAsync(leaning, cancellation)).Values)
        {
            string[] peers = [.. row.Peers.SelectMany(peer => peer == id ? replacement : [peer]).Distinct()];
            await changes.DescribeAsync(row, row.Document() with { Peers = peers is [] ? null : peers }, cancellation);
        }
    }

    private static Task<List<string>> BorrowersAsync(NetworkDb db, string id, CancellationToken cancellation) =>
        db.Stations.Where(row => row.GaugeFrom == id || row.ExtinctionFrom == id).OrderBy(row => row.Id).Select(row => row.Id).ToListAsync(cancellation);

    private async Task<(StationChanges Changes, StationRow Row)> BeginAsync(NetworkDb db, ClaimsPrincipal actor, string id, CancellationToken cancellation)
    {
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);

        // The work grows with the station's record.
        db.Database.SetCommandTimeout(0);

        // The watches and the station's job write rows that point to it, so all must be out of the way before any row is touched.
        await db.LockAsync("witnesses", cancellation);
        await db.LockAsync("watch", cancellation);
        await db.Database.ExecuteSqlAsync($"SELECT FROM stations WHERE id = {id} FOR UPDATE", cancellation);
        return (changes, await db.ReadStationAsync(id, cancellation));
    }
}
