using DisdroNet.Server.Alerts;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

/// <summary>A station whose status no longer follows from its data, its results and the time.</summary>
internal sealed record DueStation(string Id, string Basis, bool IsSilent, string? JobError);

/// <summary>
/// Keeps the stations' status rows and alerts up to date. It finds what is due by comparing, so it needs no event, and no upload or job waits for it.
/// Every worker runs it, and they take turns.
/// </summary>
internal sealed class NetworkWatch(
    IDbContextFactory<NetworkDb> databases, StationReview review, AlertOutbox outbox, SilenceSettings settings, TimeProvider clock, ILogger<NetworkWatch> log)
    : Rounds(log, "The overview and the alerts cannot be brought up to date now.")
{
    private const int BatchSize = 100;
    private const int FailuresToAlert = 2;

    protected override async Task<int> MakeRoundAsync(CancellationToken cancellation)
    {
        var (reviewed, after) = (0, "");
        while (true)
        {
            await using var db = await databases.CreateDbContextAsync(cancellation);
            await using var turn = await db.Database.BeginTransactionAsync(cancellation);
            await db.LockAsync("watch", cancellation);
            var now = clock.GetUtcNow().UtcDateTime;
            var due = await FindDueAsync(db, after, now, await Downtime.IsInGraceAsync(db, now, cancellation), cancellation);
            if (due.Count > 0)
            {
                await review.RunAsync(db, due, now, cancellation);
            }

            await turn.CommitAsync(cancellation);
            reviewed += due.Count;
            if (due.Count < BatchSize)
            {
                await outbox.EnqueueDueAsync(cancellation);
                return reviewed;
            }

            after = due[^1].Id;
        }
    }

    private Task<List<DueStation>> FindDueAsync(NetworkDb db, string after, DateTime now, bool isInGrace, CancellationToken cancellation) =>
        db.Database.SqlQuery<DueStation>(
            $"""
            SELECT station.id, present.basis, facts.is_silent, facts.job_error
            FROM stations AS station
            LEFT JOIN station_statuses AS status ON status.station_id = station.id
            LEFT JOIN current_calibrations AS latest ON latest.station_id = station.id
            LEFT JOIN witness_cases AS witnessed ON witnessed.station_id = station.id
            LEFT JOIN calibration_locks AS held ON held.station_id = station.id AND held."to" IS NULL
            LEFT JOIN pending_calibrations AS pending ON pending.station_id = station.id AND pending.failures >= {FailuresToAlert},
            LATERAL (SELECT
                coalesce(
                    station.retired_at IS NULL AND ({!isInGrace} OR status.is_silent)
                        AND station.last_contact_at < {now} - coalesce(station.silent_after_minutes, {settings.SilentAfterMinutes}) * interval '1 minute',
                    false) AS is_silent,
                CASE WHEN station.retired_at IS NULL THEN pending.last_error END AS job_error) AS facts,
            LATERAL (SELECT ROW(
                date_part('epoch', station.last_contact_at), station.counts, station.retired_at IS NULL, latest.calibration_id, held.id,
                facts.is_silent, hashtext(facts.job_error), hashtext(nullif(witnessed.faults::text, '[]')))::text AS basis) AS present
            WHERE station.id > {after} AND present.basis IS DISTINCT FROM status.basis
            ORDER BY station.id LIMIT {BatchSize}
            """).ToListAsync(cancellation);
}
