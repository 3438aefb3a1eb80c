using DisdroNet.Core;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>
/// Calibrates rain that arrived too old for the current calibration, so that it shows in the history.
/// It has a queue of its own, so that one station's backfill holds up no other's recent rain.
/// </summary>
internal sealed class HistoryJob(IDbContextFactory<NetworkDb> databases, StationTimeline timeline)
{
    public const string Queue = "history";

    [Queue(Queue), AutomaticRetry(Attempts = 3, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    [JobDisplayName("Calibrate the past rain of {0}")]
    public async Task RunAsync(string stationId, DateTime from, CancellationToken cancellation)
    {
        await timeline.ReadAsync(stationId, Period.Always with { From = from.ToUniversalTime() }, cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.PublishAsync(new StationChanged(stationId), cancellation);
    }
}
