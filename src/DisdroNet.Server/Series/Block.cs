using DisdroNet.Core.Series;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>
/// All of one station's records of one series in one slot of time, packed. The table is partitioned by month.
/// A block only ever gains records, so its count is also its version.
/// </summary>
[PrimaryKey(nameof(StationId), nameof(Series), nameof(Slot))]
internal sealed class Block
{
    public required string StationId { get; init; }

    public SeriesKind Series { get; init; }

    /// <summary>The slot's start.</summary>
    public DateTime Slot { get; init; }

    public int Records { get; init; }

    public required byte[] Data { get; init; }
}

/// <summary>One version of a block.</summary>
internal readonly record struct BlockKey(string StationId, SeriesKind Series, DateTime Slot, int Records);

/// <summary>The tips or the drops that a station recorded in one hour, from which its wet hours follow.</summary>
[PrimaryKey(nameof(StationId), nameof(Hour))]
internal sealed class HourlyTally
{
    public required string StationId { get; init; }

    public DateTime Hour { get; init; }

    public long Tips { get; init; }

    public long Drops { get; init; }
}
