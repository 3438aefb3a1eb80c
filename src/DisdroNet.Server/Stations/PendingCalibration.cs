using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>
/// A station that needs calibrating. Hangfire cannot join an upload's transaction, so the upload writes this row and a job is enqueued from it.
/// One row per station makes a burst of uploads one job.
/// </summary>
[Table("pending_calibrations")]
internal sealed class PendingCalibration
{
    // Long enough for a station's other series to follow, short enough to feel live.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(500);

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

    /// <summary>How many jobs in a row have failed.</summary>
    public int Failures { get; init; }

    public string? LastError { get; init; }

    /// <summary>Asks, within the open transaction, for a station and those that borrow from it to be calibrated.</summary>
    /// <param name="series">The series that changed; null where the settings did.</param>
    public static Task RequestAsync(NetworkDb db, string stationId, SeriesKind? series, DateTime changedFrom, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO pending_calibrations AS pending (station_id, version, changed_from, due_at, failures)
            SELECT id, 1, {changedFrom}, clock_timestamp() + {Settling}, 0 FROM stations
            WHERE id = {stationId}
                OR (gauge_from = {stationId} AND {series is null or SeriesKind.Tips} AND retired_at IS NULL)
                OR (extinction_from = {stationId} AND {series is null or SeriesKind.Extinction} AND retired_at IS NULL)
            ORDER BY id
            ON CONFLICT (station_id) DO UPDATE SET
                version = pending.version + 1,
                changed_from = least(pending.changed_from, excluded.changed_from),
                later_changed_from = least(pending.later_changed_from, excluded.changed_from),
                due_at = CASE WHEN {series is null} THEN least(pending.due_at, excluded.due_at) ELSE pending.due_at END
            """,
            cancellation);

    /// <summary>Ends this request, or leaves the station due again where another came meanwhile.</summary>
    public async Task CompleteAsync(NetworkDb db, CancellationToken cancellation)
    {
        if (await db.PendingCalibrations.Where(pending => pending.StationId == StationId && pending.Version == Version).ExecuteDeleteAsync(cancellation) == 0)
        {
            await PostponeAsync(db, Settling, failures: 0, error: null, cancellation);
            await db.Database.ExecuteSqlAsync(
                $"UPDATE pending_calibrations SET changed_from = coalesce(later_changed_from, changed_from), later_changed_from = NULL WHERE station_id = {StationId}",
                cancellation);
        }
    }

    /// <summary>Notes a failure, and waits twice as long after each, up to an hour.</summary>
    public Task FailAsync(NetworkDb db, string error, CancellationToken cancellation) =>
        PostponeAsync(db, TimeSpan.FromSeconds(Math.Min(5 * Math.Pow(2, Failures), 3600)), Failures + 1, error, cancellation);

    private Task<int> PostponeAsync(NetworkDb db, TimeSpan wait, int failures, string? error, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            UPDATE pending_calibrations SET queued_at = NULL, due_at = clock_timestamp() + {wait}, failures = {failures}, last_error = {error}
            WHERE station_id = {StationId}
            """,
            cancellation);
}
