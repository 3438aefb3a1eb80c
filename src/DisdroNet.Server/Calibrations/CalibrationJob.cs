using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Calibrations.Pooling;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Brings stations' current calibrations up to date. Queued jobs name this class and its methods, so none may be renamed.</summary>
/// <remarks>Hangfire retries only while the database is away. Any other failure is noted on the station and tried again from there.</remarks>
[AutomaticRetry(Attempts = 3, DelaysInSeconds = [1, 5, 15], OnAttemptsExceeded = AttemptsExceededAction.Delete, LogEvents = false)]
internal sealed partial class CalibrationJob(
    IDbContextFactory<NetworkDb> databases, CalibrationStore store, Followers followers, IBackgroundJobClient jobs, ILogger<CalibrationJob> log)
{
    /// <summary>Hangfire serves queues in the order of the alphabet, so this one comes before "default".</summary>
    public const string AwaitedQueue = "awaited";

    /// <summary>Hangfire's bookkeeping for a job costs about as much as a calibration, so stations that nobody waits for share one.</summary>
    [JobDisplayName("Calibrate several stations")]
    public async Task RunAllAsync(string[] stationIds, CancellationToken cancellation)
    {
        foreach (var stationId in stationIds)
        {
            await RunAsync(stationId, cancellation);
        }
    }

    [Queue(AwaitedQueue), JobDisplayName("Calibrate {0}")]
    public async Task RunAsync(string stationId, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await CalibrationStore.TakeTurnAsync(db, stationId, CalibrationMethod.Physical, cancellation);
        if (await db.PendingCalibrations.AsNoTracking().FirstOrDefaultAsync(pending => pending.StationId == stationId, cancellation) is not { } request)
        {
            return;
        }

        const string beforeWork = nameof(beforeWork);
        await transaction.CreateSavepointAsync(beforeWork, cancellation);
        try
        {
            var hasPastChanged = await CalibrateAsync(db, request, cancellation);
            await request.CompleteAsync(db, cancellation);
            if (hasPastChanged)
            {
                jobs.Enqueue<HistoryJob>(job => job.RunAsync(stationId, request.ChangedFrom, CancellationToken.None));
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && !Database.IsAway(error))
        {
            LogFailure(error, stationId);
            await transaction.RollbackToSavepointAsync(beforeWork, cancellation);
            await request.FailAsync(db, error.Message, cancellation);
            await db.PublishAsync(new StationChanged(stationId), cancellation);
        }

        await transaction.CommitAsync(cancellation);
    }

    private static RainAmount RainBehind(CalibrationDocument result, List<WetHour> hours) =>
        new(hours.Where(hour => hour.Start + WetHour.Length > result.From && hour.Start < result.To).Sum(hour => hour.Drops), result.RainMm / 1e3);

    /// <returns>Whether rain from before the recent window has changed too.</returns>
    private async Task<bool> CalibrateAsync(NetworkDb db, PendingCalibration request, CancellationToken cancellation)
    {
        var site = await Site.ReadAsync(db, request.StationId, cancellation);
        var hours = await db.ReadWetHoursAsync(site, cancellation);
        var input = await CalibrationInput.ListAsync(db, site, RainWindow.Recent(site.Station, hours, Period.Always), cancellation);
        var row = await store.FindOrCalibrateAsync(db, input, CalibrationMethod.Physical, CalibrationOrigin.Automatic, cancellation);
        await followers.TellAsync(db, site, row, request, cancellation);
        if (await CurrentCalibration.PointToAsync(db, row, cancellation))
        {
            await db.PublishAsync(new Calibrated(site.Id, row.Id, row.Verdict), cancellation);
        }

        await RefitMargin.SetAsync(db, site.Id, RainBehind(row.Document(), hours), cancellation);
        if (request.Failures > 0)
        {
            await db.PublishAsync(new StationChanged(site.Id), cancellation);
        }

        var windowStart = input.Window.Span?.From ?? site.Station.SensorSwaps.DefaultIfEmpty(Period.Always.From).Max();
        return request.ChangedFrom < windowStart && hours is [var oldest, ..] && oldest.Start < windowStart;
    }

    [LoggerMessage(LogLevel.Error, "Station {StationId} cannot be calibrated.")]
    private partial void LogFailure(Exception error, string stationId);
}
