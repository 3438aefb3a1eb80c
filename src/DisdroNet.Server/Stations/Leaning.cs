using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>A station that has data, and names another as its peer or as a peer's peer.</summary>
internal sealed record Follower(string Id, DateTime LastRecordAt);

internal static class Leaning
{
    /// <summary>Those in service whose calibration could reach one of these stations, and that are not among them.</summary>
    public static Task<List<Follower>> FindLeaningAsync(this NetworkDb db, string[] ids, CancellationToken cancellation) =>
        db.Database.SqlQuery<Follower>(
            $"""
            WITH RECURSIVE reached (id, links) AS (
                SELECT unnest({ids}), 0
                UNION SELECT station.id, links + 1 FROM reached JOIN stations AS station ON station.peers @> ARRAY[reached.id] WHERE links < {NetworkCalibrator.MostLinks})
            SELECT id, last_record_at FROM stations
            WHERE id = ANY (ARRAY(SELECT id FROM reached GROUP BY id HAVING min(links) > 0)) AND retired_at IS NULL AND last_record_at IS NOT NULL
            """).ToListAsync(cancellation);
}
