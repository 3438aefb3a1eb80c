using DisdroNet.Core.Calibration;
using DisdroNet.Core.Witnesses;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

/// <summary>
/// Has stations judged by their neighbours while it rains. Like the overview's watch it finds what is due by comparing, and the workers take turns.
/// Only a station whose rain or whose witness's rain has changed is judged, so dry weather costs next to nothing.
/// </summary>
internal sealed class WitnessWatch(IDbContextFactory<NetworkDb> databases, HourLogger hours, WitnessMap map, Hearing hearing, TimeProvider clock, ILogger<WitnessWatch> log)
    : Rounds(log, "The stations cannot be compared with their neighbours now.")
{
    private const int BatchSize = 100;

    protected override async Task<int> MakeRoundAsync(CancellationToken cancellation)
    {
        await InBatchesAsync(LogAsync, cancellation);
        return await InBatchesAsync(JudgeAsync, cancellation);
    }

    /// <param name="work">Deals with the next stations after an id, and returns theirs.</param>
    private async Task<int> InBatchesAsync(Func<NetworkDb, string, CancellationToken, Task<List<string>>> work, CancellationToken cancellation)
    {
        var (count, after) = (0, "");
        while (true)
        {
            await using var db = await databases.CreateDbContextAsync(cancellation);
            await using var turn = await db.Database.BeginTransactionAsync(cancellation);
            await db.LockAsync("witnesses", cancellation);
            var done = await work(db, after, cancellation);
            await db.SaveChangesAsync(cancellation);
            await turn.CommitAsync(cancellation);
            count += done.Count;
            if (done.Count < BatchSize)
            {
                return count;
            }

            after = done[^1];
        }
    }

    private async Task<List<string>> LogAsync(NetworkDb db, string after, CancellationToken cancellation)
    {
        var changed = await db.Database.SqlQuery<Changed>(
            $"""
            SELECT station.id, present.basis FROM stations AS station
            LEFT JOIN witness_cases AS found ON found.station_id = station.id,
            LATERAL (SELECT ROW(station.counts, date_part('epoch', station.last_contact_at), hashtext(station.settings::text))::text AS basis) AS present
            WHERE station.id > {after} AND station.latitude IS NOT NULL AND station.last_contact_at IS NOT NULL AND present.basis IS DISTINCT FROM found.basis
            ORDER BY station.id LIMIT {BatchSize}
            """).ToListAsync(cancellation);
        if (changed.Count == 0)
        {
            return [];
        }

        // The uploads are noted before their records are logged, so that no silence is believed whose rain the log lacks.
        var ids = changed.Select(station => station.Id).ToArray();
        var cases = await db.WitnessCases.Where(found => ids.Contains(found.StationId)).ToDictionaryAsync(found => found.StationId, cancellation);
        foreach (var id in ids.Where(id => !cases.ContainsKey(id)))
        {
            cases[id] = db.WitnessCases.Add(new WitnessCase { StationId = id }).Entity;
        }

        await RainLogs.NoteUploadsAsync(db, cases.Values, cancellation);
        var stale = (await hours.RefreshAsync(db, ids, cancellation)).ToLookup(hour => hour.StationId);
        changed.ForEach(station => cases[station.Id].Basis = stale[station.Id].Count() < HourLogger.HoursAtOnce ? station.Basis : "");
        await db.SaveChangesAsync(cancellation);
        if (stale.Count > 0)
        {
            await StirAsync(db, stale, cancellation);
        }

        return [.. ids];
    }

    private async Task StirAsync(NetworkDb db, ILookup<string, StaleHour> stale, CancellationToken cancellation)
    {
        await map.RefreshAsync(db, clock.GetUtcNow().UtcDateTime, cancellation);
        var stirred = stale.SelectMany(wet => map.WitnessedBy[wet.Key].Append(wet.Key).SelectMany(id => wet.Select(hour => (Id: id, Hour: hour))))
            .Where(entry => map.WitnessesOf.Contains(entry.Id)).GroupBy(entry => entry.Id, entry => entry.Hour).ToList();
        var drops = stirred.Select(station => station.Sum(hour => Math.Abs((hour.Drops ?? 0) - hour.LoggedDrops))).ToArray();
        var ends = stirred.Select(station => station.Max(hour => hour.Hour) + WetHour.Length).ToArray();
        await db.Database.ExecuteSqlAsync(
            $"""
            UPDATE witness_cases SET is_stirred = true, stirred_drops = stirred_drops + rain.drops, rain_until = greatest(rain_until, rain.until)
            FROM unnest({stirred.Select(station => station.Key).ToArray()}, {drops}, {ends}) AS rain (id, drops, until) WHERE station_id = rain.id
            """,
            cancellation);
    }

    // After the rain, a station that is behind is judged again as it catches up.
    private async Task<List<string>> JudgeAsync(NetworkDb db, string after, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow().UtcDateTime;
        var due = await db.Database.SqlQuery<string>(
            $"""
            SELECT id AS "Value" FROM witness_cases JOIN stations ON id = station_id
            WHERE id > {after} AND retired_at IS NULL AND (is_stirred OR (judged_until < rain_until AND last_contact_at > judged_at - {Deliveries.Pause}))
            ORDER BY id LIMIT {BatchSize}
            """).ToListAsync(cancellation);
        if (due.Count > 0)
        {
            await map.RefreshAsync(db, now, cancellation);
            await hearing.HoldAsync(db, due, now, cancellation);
        }

        return due;
    }

    private sealed record Changed(string Id, string Basis);
}
