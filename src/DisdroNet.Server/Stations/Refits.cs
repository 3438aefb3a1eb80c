using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.IO.Hashing;
using System.Text;
using DisdroNet.Core.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>How soon a change must reach a station's result.</summary>
internal enum Urgency
{
    AtOnce,

    /// <summary>Within seconds, in one job with other stations.</summary>
    Soon,

    /// <summary>Within five minutes, or once the unused rain passes the station's <see cref="RefitMargin"/>.</summary>
    CanWait,
}

/// <summary>An amount of rain, as the sensor and the gauge saw it.</summary>
internal readonly record struct RainAmount(long Drops, double GaugeDepthM);

/// <summary>Something that a station's result has not used.</summary>
/// <param name="Series">Null where the settings changed. Those who borrow the series are told too.</param>
/// <param name="From">The oldest data that it touches.</param>
internal sealed record Change(string StationId, SeriesKind? Series, DateTime From, Urgency Urgency = Urgency.AtOnce, RainAmount Rain = default);

/// <summary>How much new rain is too little to move a station's result. Its job sets this; without it, no change waits.</summary>
[Table("refit_margins")]
internal sealed class RefitMargin
{
    /// <summary>Of the rain that the result rests on. Chosen in <c>tests/bench staleness</c>.</summary>
    private const double Share = 0.15;

    [Key]
    public required string StationId { get; init; }

    public long Drops { get; init; }

    public double GaugeDepthM { get; init; }

    public static Task SetAsync(NetworkDb db, string stationId, RainAmount used, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO refit_margins (station_id, drops, gauge_depth_m) VALUES ({stationId}, {(long)(Share * used.Drops)}, {Share * used.GaugeDepthM})
            ON CONFLICT (station_id) DO UPDATE SET drops = excluded.drops, gauge_depth_m = excluded.gauge_depth_m
            """,
            cancellation);
}

/// <summary>The one way to say that a station needs calibrating again, and the rules for when that happens.</summary>
internal static class Refits
{
    /// <summary>Only a refit finds a fault, so this bounds how much later one is flagged than by a refit every minute.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromMinutes(5);

    /// <summary>For a station that has stopped sending, and so reaches no turn. It leaves the job half a minute.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(4.5);

    /// <summary>Refits that are due soon wait at least this long for the station's other series, and start together on this grid.</summary>
    private static readonly TimeSpan Gathering = TimeSpan.FromSeconds(2);

    /// <summary>Long enough for a station's other files to follow, short enough to feel live.</summary>
    public static TimeSpan Settling { get; } = TimeSpan.FromMilliseconds(500);

    /// <summary>For a running station's batch. Each station has its turns at times of its own, so that a storm's refits do not all come at once.</summary>
    /// <param name="before">The time of the station's last record before the batch.</param>
    public static Urgency UrgencyOfBatch(string stationId, DateTime? before, DateTime? after)
    {
        var offset = (long)(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(stationId)) % (ulong)Turn.Ticks);
        return (before?.Ticks + offset) / Turn.Ticks == (after?.Ticks + offset) / Turn.Ticks ? Urgency.CanWait : Urgency.Soon;
    }

    /// <summary>Notes a change within the open transaction.</summary>
    public static Task RequestRefitAsync(this NetworkDb db, Change change, CancellationToken cancellation) => new SqlBatch(db).RequestRefit(change).RunAsync(cancellation);

    public static SqlBatch RequestRefit(this SqlBatch batch, Change change)
    {
        var (id, series, from, urgency, (drops, depthM)) = change;

        // New settings may mend a job that keeps failing. New data do not shorten its pause.
        return batch.Add(
            $"""
            INSERT INTO pending_calibrations AS pending (station_id, version, changed_from, due_at, failures, unused_drops, unused_gauge_depth_m)
            SELECT id, 1, {from},
                CASE WHEN {urgency == Urgency.AtOnce} OR margin.station_id IS NULL THEN clock_timestamp() + {Settling}
                    WHEN {urgency == Urgency.CanWait} AND coalesce(unused_drops, 0) + {drops} <= margin.drops
                        AND coalesce(unused_gauge_depth_m, 0) + new.depth_m <= margin.gauge_depth_m THEN clock_timestamp() + {LongestWait}
                    ELSE date_bin({Gathering}, clock_timestamp() + {2 * Gathering}, 'epoch') END,
                0, {drops}, new.depth_m
            FROM (
                SELECT id, gauge_from FROM stations WHERE id = {id}
                UNION SELECT id, gauge_from FROM stations WHERE gauge_from = {id} AND {series is null or SeriesKind.Tips} AND retired_at IS NULL
                UNION SELECT id, gauge_from FROM stations WHERE extinction_from = {id} AND {series is null or SeriesKind.Extinction} AND retired_at IS NULL) AS station
            LEFT JOIN LATERAL (SELECT * FROM refit_margins WHERE station_id = id OFFSET 0) AS margin ON true
            LEFT JOIN LATERAL (SELECT * FROM pending_calibrations WHERE station_id = id OFFSET 0) AS earlier ON true,
            LATERAL (SELECT CASE WHEN coalesce(gauge_from, id) = {id} THEN {depthM} ELSE 0 END AS depth_m) AS new
            ORDER BY id
            ON CONFLICT (station_id) DO UPDATE SET
                version = pending.version + 1,
                is_following = false,
                changed_from = least(pending.changed_from, excluded.changed_from),
                later_changed_from = least(pending.later_changed_from, excluded.changed_from),
                unused_drops = pending.unused_drops + excluded.unused_drops,
                unused_gauge_depth_m = pending.unused_gauge_depth_m + excluded.unused_gauge_depth_m,
                due_at = CASE WHEN {series is null} OR pending.failures = 0 THEN least(pending.due_at, excluded.due_at) ELSE pending.due_at END
            """);
    }

    /// <summary>Asks for a refit that only follows another station's change. Someone who looks at the result need not sit out the wait.</summary>
    public static Task RequestFollowingAsync(this NetworkDb db, string id, DateTime changedFrom, TimeSpan wait, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO pending_calibrations AS pending (station_id, version, changed_from, due_at, failures, is_following)
            SELECT id, 1, {changedFrom}, clock_timestamp() + {wait}, 0, true FROM stations WHERE id = {id}
            ON CONFLICT (station_id) DO UPDATE SET
                version = pending.version + 1,
                changed_from = least(pending.changed_from, excluded.changed_from),
                later_changed_from = least(pending.later_changed_from, excluded.changed_from),
                due_at = CASE WHEN pending.failures = 0 THEN least(pending.due_at, excluded.due_at) ELSE pending.due_at END
            """,
            cancellation);

    /// <summary>Someone is looking: any refit that the station is owed comes at once, and before those of other stations.</summary>
    /// <returns>What it is owed; null where its result has used everything.</returns>
    public static async Task<PendingCalibration?> HurryRefitAsync(this NetworkDb db, string stationId, CancellationToken cancellation)
    {
        var owed = await db.PendingCalibrations.AsNoTracking().FirstOrDefaultAsync(pending => pending.StationId == stationId, cancellation);
        if (owed is { IsAwaited: false, Failures: 0 })
        {
            // A job that is queued already may be far back, so another goes ahead of it.
            await db.Database.ExecuteSqlAsync(
                $"""
                UPDATE pending_calibrations SET is_awaited = true, queued_at = NULL, due_at = least(due_at, clock_timestamp() + {Settling / 2})
                WHERE station_id = {stationId} AND NOT is_awaited AND failures = 0
                """,
                cancellation);
        }

        return owed;
    }
}
