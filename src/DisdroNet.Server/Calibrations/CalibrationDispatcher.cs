using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Enqueues jobs for the stations that are due and have none: first those that someone awaits, then those that have waited longest.</summary>
internal sealed partial class CalibrationDispatcher(
    IDbContextFactory<NetworkDb> databases, IBackgroundJobClient jobs, ILogger<CalibrationDispatcher> log) : BackgroundService
{
    private const int BatchSize = 40;

    // An awaited station waits for a running job to end, so a job must be short.
    private const int StationsPerJob = 8;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(2);

    // Hangfire itself moves a dead worker's job. This covers one that was deleted, or lost with the database; a spare job finds nothing to do.
    private static readonly TimeSpan PresumedLost = TimeSpan.FromSeconds(45);

    // While jobs wait, a late one is more likely among them, and a spare would only lengthen the queue.
    private static readonly TimeSpan PresumedLostWhenBusy = TimeSpan.FromMinutes(10);

    // The backlog stays in the pending rows, where it has one entry for each station, and Hangfire's queue stays short.
    private const int MostQueued = 20;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                if (await DispatchAsync(stoppingToken) < BatchSize)
                {
                    await Task.Delay(Interval, stoppingToken);
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(Database.IsAway(error) ? LogLevel.Debug : LogLevel.Warning, error);
                await Task.Delay(PauseAfterFailure, stoppingToken);
            }
        }
    }

    private async Task<int> DispatchAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var claim = await db.Database.BeginTransactionAsync(cancellation);
        var due = await db.Database.SqlQuery<Due>(
            $"""
            WITH queue AS (
                SELECT count(*) AS waiting, count(*) FILTER (WHERE queue <> 'default') AS awaited FROM hangfire.jobqueue
                WHERE queue IN ('default', {CalibrationJob.AwaitedQueue}) AND fetchedat IS NULL
            ), claimed AS (
                UPDATE pending_calibrations SET queued_at = now()
                WHERE station_id = ANY (ARRAY(
                    SELECT station_id FROM pending_calibrations
                    WHERE due_at <= now() AND (SELECT CASE WHEN is_awaited THEN awaited ELSE waiting END FROM queue) < {MostQueued} AND (queued_at IS NULL
                        OR queued_at < now() - CASE (SELECT waiting FROM queue) WHEN 0 THEN {PresumedLost} ELSE {PresumedLostWhenBusy} END)
                    ORDER BY is_awaited DESC, due_at LIMIT {BatchSize} FOR UPDATE SKIP LOCKED))
                RETURNING station_id, is_awaited, due_at)
            SELECT station_id, is_awaited FROM claimed ORDER BY due_at
            """).ToListAsync(cancellation);

        // Enqueued before the claim commits: a crash in between leaves a spare job, never a missing one.
        foreach (var (stationId, _) in due.Where(station => station.IsAwaited))
        {
            jobs.Enqueue<CalibrationJob>(job => job.RunAsync(stationId, CancellationToken.None));
        }

        foreach (var stationIds in due.Where(station => !station.IsAwaited).Select(station => station.StationId).Chunk(StationsPerJob))
        {
            jobs.Enqueue<CalibrationJob>(job => job.RunAllAsync(stationIds, CancellationToken.None));
        }

        await claim.CommitAsync(cancellation);
        return due.Count;
    }

    [LoggerMessage("Calibration jobs cannot be enqueued now.")]
    private partial void LogFailure(LogLevel level, Exception error);

    private sealed record Due(string StationId, bool IsAwaited);
}
