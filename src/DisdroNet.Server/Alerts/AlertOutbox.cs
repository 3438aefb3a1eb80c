using DisdroNet.Server.Storage;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <summary>Hangfire cannot join the transaction that changes an alert, so that marks the alert and a job is enqueued from the mark.</summary>
internal sealed class AlertOutbox(IDbContextFactory<NetworkDb> databases, IBackgroundJobClient jobs, EmailSender email, TimeProvider clock)
{
    public async Task EnqueueDueAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var claim = await db.Database.BeginTransactionAsync(cancellation);
        var now = clock.GetUtcNow().UtcDateTime;
        var due = await db.Alerts.FromSql($"SELECT * FROM alerts WHERE announce_at <= {now} ORDER BY announce_at LIMIT 500 FOR UPDATE SKIP LOCKED")
            .ToListAsync(cancellation);
        var isSet = due.Count > 0 && await db.Webhooks.AnyAsync(cancellation);
        var news = due.Where(alert => alert.AnnouncedOpen != (alert.ResolvedAt is null)).Select(alert => alert.Id).ToArray();
        if (news.Length > 0 && email.Settings is not null)
        {
            jobs.Enqueue<EmailJob>(job => job.RunAsync(news, CancellationToken.None));
        }

        foreach (var alert in due)
        {
            var isOpen = alert.ResolvedAt is null;
            if (isSet && alert.AnnouncedOpen != isOpen)
            {
                // Before the claim commits: a crash in between sends a message twice, and never loses one.
                var (id, isRaised) = (alert.Id, isOpen || alert.AnnouncedOpen is null);
                jobs.Enqueue<WebhookJob>(job => job.RunAsync(id, isRaised, CancellationToken.None));
            }

            (alert.AnnounceAt, alert.AnnouncedOpen) = (null, isOpen);
        }

        await db.SaveChangesAsync(cancellation);
        await claim.CommitAsync(cancellation);
    }
}
