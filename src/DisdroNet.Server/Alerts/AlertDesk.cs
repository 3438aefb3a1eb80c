using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <param name="Kind">silent, job-failing, or the kind of a flag.</param>
/// <param name="From">With To, the data that a flag has covered.</param>
/// <param name="ResolvedAt">Null while the cause lasts.</param>
internal sealed record AlertReply(
    long Id, string StationId, string? StationName, string Kind, string Detail, DateTime? From, DateTime? To,
    DateTime RaisedAt, DateTime? ResolvedAt, DateTime? AcknowledgedAt, string? AcknowledgedBy);

/// <summary>Lists and acknowledges alerts, for the API and the page alike.</summary>
internal sealed class AlertDesk(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    public static IQueryable<AlertReply> Replies(IQueryable<Alert> alerts) => alerts.Select(alert => new AlertReply(
        alert.Id, alert.StationId, alert.Station.Name, alert.Kind, alert.Detail, alert.From, alert.To,
        alert.RaisedAt, alert.ResolvedAt, alert.AcknowledgedAt, alert.AcknowledgedBy));

    /// <summary>The newest first, and among the open ones first those that no one has acknowledged.</summary>
    /// <param name="state">open, resolved or all.</param>
    public async Task<Paged<AlertReply>> ListAsync(string state, string? stationId, int page, int pageSize, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var alerts = stationId is null ? db.Alerts : db.Alerts.Where(alert => alert.StationId == stationId);
        var ordered = state.ToUpperInvariant() switch
        {
            _ when stationId is not null && !Formats.StationDocument.IsValidId(stationId) => throw new BadInputException("station must be a station's id."),
            "OPEN" => alerts.Where(alert => alert.ResolvedAt == null).OrderBy(alert => alert.AcknowledgedAt != null).ThenByDescending(alert => alert.Id),
            "RESOLVED" => alerts.Where(alert => alert.ResolvedAt != null).OrderByDescending(alert => alert.Id),
            "ALL" => alerts.OrderByDescending(alert => alert.Id),
            _ => throw new BadInputException("state must be open, resolved or all."),
        };
        return await Replies(ordered).PageAsync(page, pageSize, cancellation);
    }

    /// <summary>Notes that someone has seen to these alerts. They stay open until their causes end.</summary>
    public async Task AcknowledgeAsync(ClaimsPrincipal actor, long[] ids, CancellationToken cancellation = default)
    {
        actor.DemandMaintainer();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var alerts = await db.Alerts.FromSql($"SELECT * FROM alerts WHERE id = ANY ({ids}) ORDER BY id FOR UPDATE").ToListAsync(cancellation);
        if (ids.Except(alerts.Select(alert => alert.Id)).ToList() is [var unknown, ..])
        {
            throw RefusedException.NotFound($"There is no alert {unknown}.");
        }

        foreach (var alert in alerts.Where(alert => alert.AcknowledgedAt is null))
        {
            (alert.AcknowledgedAt, alert.AcknowledgedBy) = (clock.GetUtcNow().UtcDateTime, actor.Identity?.Name);
            db.Record(actor, clock, alert.StationId, $"Acknowledged alert {alert.Id} ({alert.Kind}).");
            await db.PublishAsync(new AlertChanged(alert.StationId, alert.Id), cancellation);
        }

        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
