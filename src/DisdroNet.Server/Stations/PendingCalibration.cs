using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>
/// A station that needs calibrating. Hangfire cannot join an upload's transaction, so <see cref="Refits"/> writes this row and a job is enqueued from it.
/// One row per station makes a burst of uploads one job.
/// </summary>
[Table("pending_calibrations")]
internal sealed class PendingCalibration
{
    [Key]
    public required string StationId { get; init; }

    /// <summary>Rises with each request, so a job can tell whether one came while it ran.</summary>
    public long Version { get; init; }

    /// <summary>The oldest data that changed and that no job has dealt with.</summary>
    public DateTime ChangedFrom { get; init; }

    /// <summary>The same, of the requests since the row was made or a job last ended. All that came while the present job ran are among them.</summary>
    public DateTime? LaterChangedFrom { get; init; }

    public DateTime DueAt { get; init; }

    /// <summary>Null while no job is queued or running.</summary>
    public DateTime? QueuedAt { get; init; }

    /// <summary>Whether only its peers or its model have changed, and nothing of its own.</summary>
    public bool IsFollowing { get; init; }

    /// <summary>How many jobs in a row have failed.</summary>
    public int Failures { get; init; }

    public string? LastError { get; init; }

    /// <summary>Whether someone has asked for the result since the row was made.</summary>
    public bool IsAwaited { get; init; }

    /// <summary>With <see cref="UnusedGaugeDepthM"/>, the rain that was stored after the data of the station's result.</summary>
    public long UnusedDrops { get; init; }

    public double UnusedGaugeDepthM { get; init; }

    /// <summary>Ends this request, or leaves the station due again where another came meanwhile.</summary>
    public async Task CompleteAsync(NetworkDb db, CancellationToken cancellation)
    {
        if (await db.PendingCalibrations.Where(pending => pending.StationId == StationId && pending.Version == Version).ExecuteDeleteAsync(cancellation) == 0)
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                UPDATE pending_calibrations SET queued_at = NULL, due_at = clock_timestamp() + {Refits.Settling}, failures = 0, last_error = NULL,
                    changed_from = coalesce(later_changed_from, changed_from), later_changed_from = NULL,
                    unused_drops = unused_drops - {UnusedDrops}, unused_gauge_depth_m = unused_gauge_depth_m - {UnusedGaugeDepthM}
                WHERE station_id = {StationId}
                """,
                cancellation);
        }
    }

    /// <summary>Notes a failure, and waits twice as long after each, up to an hour.</summary>
    public Task FailAsync(NetworkDb db, string error, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            UPDATE pending_calibrations SET queued_at = NULL, due_at = clock_timestamp() + {TimeSpan.FromSeconds(Math.Min(5 * Math.Pow(2, Failures), 3600))},
                failures = {Failures + 1}, last_error = {error}, is_awaited = false
            WHERE station_id = {StationId}
            """,
            cancellation);
}
