using System.ComponentModel.DataAnnotations.Schema;
using System.Security.Claims;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Access;

/// <summary>Who changed what.</summary>
[Table("audit_entries")]
[Index(nameof(StationId))]
internal sealed class AuditEntry
{
    public long Id { get; init; }

    public DateTime Time { get; init; }

    public required string Actor { get; init; }

    /// <summary>Null for a change that concerns no one station.</summary>
    public string? StationId { get; init; }

    public required string Change { get; init; }
}

internal static class AuditTrail
{
    /// <summary>Adds an entry that is saved together with the change that it describes.</summary>
    public static void Record(this NetworkDb db, ClaimsPrincipal actor, TimeProvider clock, string? stationId, string change) =>
        db.AuditEntries.Add(new AuditEntry
        {
            Time = clock.GetUtcNow().UtcDateTime,
            Actor = actor.Identity?.Name ?? "unknown",
            StationId = stationId,
            Change = change,
        });
}
