using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Audit;

/// <summary>Reads the audit trail, newest first.</summary>
internal sealed class ChangeLog(IDbContextFactory<NetworkDb> databases)
{
    /// <param name="search">Part of who, which station or what.</param>
    public async Task<Paged<AuditEntry>> ListAsync(
        ClaimsPrincipal actor, string? stationId, string? search, int page, int pageSize, CancellationToken cancellation)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var entries = db.AuditEntries.AsNoTracking();
        if (stationId is not null)
        {
            entries = StationDocument.IsValidId(stationId)
                ? entries.Where(entry => entry.StationId == stationId)
                : throw new BadInputException("station must be a station's id.");
        }

        if (!string.IsNullOrWhiteSpace(search))
        {
            var pattern = Paging.Anywhere(search);
            entries = entries.Where(entry => EF.Functions.ILike(entry.Actor + " " + entry.StationId + " " + entry.Change, pattern, "\\"));
        }

        return await entries.OrderByDescending(entry => entry.Id).PageAsync(page, pageSize, cancellation);
    }
}

internal static class ChangeEndpoints
{
    public static void MapChanges(this IEndpointRouteBuilder api) =>
        api.MapGet("/changes", ListAsync).WithTags("Access").RequireAuthorization(Policies.Administer).WithSummary("Who changed what, newest first.")
            .Describing(
                ("station", "Only this station's changes, by its id."),
                ("search", "Text to find in who made a change, its station or its description."));

    private static Task<Paged<AuditEntry>> ListAsync(
        ClaimsPrincipal actor, ChangeLog log, string? station, string? search,
        int page = 1, int pageSize = Paging.UsualSize, CancellationToken cancellation = default) =>
        log.ListAsync(actor, station, search, page, pageSize, cancellation);
}
