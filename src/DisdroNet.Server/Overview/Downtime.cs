using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

/// <summary>
/// The one row that tells all workers whether the server was down lately. After that, every station looks silent until it has had time to call again.
/// </summary>
[Table("downtime")]
internal sealed class Downtime
{
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan NotedEvery = TimeSpan.FromMinutes(1);

    public int Id { get; init; }

    public DateTime LastUpAt { get; set; }

    public DateTime GraceUntil { get; set; }

    /// <summary>Notes that the server is up. The caller keeps the other workers waiting.</summary>
    /// <returns>Whether stations still have time to call.</returns>
    public static async Task<bool> IsInGraceAsync(NetworkDb db, DateTime now, CancellationToken cancellation)
    {
        var row = await db.Downtime.SingleOrDefaultAsync(cancellation) ?? db.Downtime.Add(new Downtime { LastUpAt = now, GraceUntil = now }).Entity;
        if (now - row.LastUpAt > NotedEvery)
        {
            (row.GraceUntil, row.LastUpAt) = (now - row.LastUpAt > Grace ? now + Grace : row.GraceUntil, now);
        }

        await db.SaveChangesAsync(cancellation);
        return now < row.GraceUntil;
    }
}
