using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <summary>Tells the webhook of one alert, and tries for about a day. Queued jobs name this class and method, so neither may be renamed.</summary>
internal sealed class WebhookJob(IDbContextFactory<NetworkDb> databases, WebhookSender sender)
{
    public const string Queue = "webhook";

    [Queue(Queue), JobDisplayName("Post alert {0} to the webhook")]
    [AutomaticRetry(
        Attempts = 8, DelaysInSeconds = [1, 30, 120, 600, 3600, 10_800, 21_600, 43_200], OnAttemptsExceeded = AttemptsExceededAction.Delete, LogEvents = false)]
    public async Task RunAsync(long alertId, bool isRaised, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        if (await AlertDesk.Replies(db.Alerts.Where(alert => alert.Id == alertId)).SingleOrDefaultAsync(cancellation) is not { } alert)
        {
            // A backup from before the alert has been restored.
            return;
        }

        var text = $"Station {alert.StationId}: {alert.Kind}{(alert.ResolvedAt is null ? "" : ", now resolved")}.";
        if (await sender.SendAsync(new WebhookMessage(isRaised ? "raised" : "resolved", text, alert), cancellation) is { } error)
        {
            throw new HttpRequestException(error);
        }
    }
}
