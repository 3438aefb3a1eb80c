using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <summary>Mails the alerts that changed together as one message, and tries for about a day. Queued jobs name this class and method.</summary>
internal sealed partial class EmailJob(IDbContextFactory<NetworkDb> databases, EmailSender sender, ILogger<EmailJob> log)
{
    [Queue(WebhookJob.Queue), JobDisplayName("Mail alerts")]
    [AutomaticRetry(
        Attempts = 8, DelaysInSeconds = [1, 30, 120, 600, 3600, 10_800, 21_600, 43_200], OnAttemptsExceeded = AttemptsExceededAction.Delete, LogEvents = false)]
    public async Task RunAsync(long[] alertIds, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var alerts = await AlertDesk.Replies(db.Alerts.Where(alert => alertIds.Contains(alert.Id)).OrderBy(alert => alert.ResolvedAt != null).ThenBy(alert => alert.Id))
            .ToListAsync(cancellation);
        if (alerts.Count == 0 || sender.Settings is not { } settings)
        {
            return;
        }

        var outcome = await sender.SendAsync(SubjectOf(alerts), string.Join("\n\n", alerts.Select(alert => TextOf(alert, settings.DashboardUrl))), cancellation);
        if (outcome.Error is not null)
        {
            LogFailure(outcome.Error);
        }

        if (!outcome.IsSent)
        {
            throw new IOException(outcome.Error);
        }
    }

    // It holds nothing that a user typed.
    private static string SubjectOf(List<AlertReply> alerts) => alerts is [var only]
        ? $"{only.StationId}: {only.Kind}{(only.ResolvedAt is null ? "" : ", resolved")}"
        : string.Join(", ", alerts.CountBy(alert => alert.ResolvedAt is null ? "open" : "resolved").Select(state => $"{state.Value} {state.Key}")) + " alerts";

    private static string TextOf(AlertReply alert, Uri? dashboard) =>
        $"{(alert.StationName is { } name ? $"{name} ({alert.StationId})" : alert.StationId)}: {alert.Kind}, raised {alert.RaisedAt:yyyy-MM-dd HH:mm} UTC"
        + (alert.ResolvedAt is { } end ? $" and resolved {end:yyyy-MM-dd HH:mm} UTC." : $".\n{alert.Detail}")
        + (dashboard is null ? "" : $"\n{new Uri(dashboard, $"stations/{alert.StationId}")}");

    [LoggerMessage(LogLevel.Warning, "An alert's email failed. {Cause}")]
    private partial void LogFailure(string cause);
}
