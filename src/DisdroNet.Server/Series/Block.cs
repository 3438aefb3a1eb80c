using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core.Series;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Series;

/// <summary>
/// All that one upload brought for one slot of time, packed, with which of it counts. An upload only adds blocks, and a withdrawal
/// only changes what counts. The table is partitioned by month.
/// </summary>
[Table("blocks")]
[PrimaryKey(nameof(StationId), nameof(Series), nameof(Slot), nameof(UploadId))]
internal sealed record Block
{
    /// <summary>Stands for all that was stored before uploads had ids.</summary>
    public const long NoUpload = 0;

    public required string StationId { get; init; }

    public SeriesKind Series { get; init; }

    /// <summary>The slot's start.</summary>
    public DateTime Slot { get; init; }

    public long UploadId { get; init; }

    public int Records { get; init; }

    /// <summary>Empty where <see cref="SameAs"/> holds the bytes.</summary>
    public required byte[] Data { get; init; }

    /// <summary>How many of the records are duplicates or withdrawn.</summary>
    public int Uncounted { get; init; }

    /// <summary>A bit for each record, set where it counts. Null where all do, or none.</summary>
    public byte[]? Mask { get; init; }

    /// <summary>For a block of which nothing counts: the upload whose block in this slot has the same bytes.</summary>
    public long? SameAs { get; init; }

    /// <summary>With <see cref="LastAt"/>, spares an upload from reading the blocks that it cannot repeat. Null for <see cref="NoUpload"/>.</summary>
    public DateTime? FirstAt { get; init; }

    public DateTime? LastAt { get; init; }

    /// <summary>The step to which the upload's times were rounded. Null for <see cref="NoUpload"/>.</summary>
    public TimeSpan? TimeRounding { get; init; }

    /// <summary>From a query of the columns in the order above, but for <see cref="SameAs"/>.</summary>
    public static Block Read(NpgsqlDataReader row) => new()
    {
        StationId = row.GetString(0),
        Series = (SeriesKind)row.GetInt32(1),
        Slot = row.GetDateTime(2),
        UploadId = row.GetInt64(3),
        Records = row.GetInt32(4),
        Data = row.GetFieldValue<byte[]>(5),
        Uncounted = row.GetInt32(6),
        Mask = row.IsDBNull(7) ? null : row.GetFieldValue<byte[]>(7),
        FirstAt = row.GetFieldValue<DateTime?>(8),
        LastAt = row.GetFieldValue<DateTime?>(9),
        TimeRounding = row.GetFieldValue<TimeSpan?>(10),
    };
}

/// <summary>What counts in one slot, over all its blocks. Readers list these, so their work does not grow with the number of uploads.</summary>
[Table("slot_tallies")]
[PrimaryKey(nameof(StationId), nameof(Series), nameof(Slot))]
internal sealed class SlotTally
{
    public required string StationId { get; init; }

    public SeriesKind Series { get; init; }

    public DateTime Slot { get; init; }

    public int Records { get; init; }

    /// <summary>The sum of the hashes of the records that came, less those that went. The same records have the same version again.</summary>
    public long Version { get; init; }
}

/// <summary>One version of a slot.</summary>
internal readonly record struct SlotKey(string StationId, SeriesKind Series, DateTime Slot, int Records, long Version);

/// <summary>The tips or the drops that a station recorded in one hour, from which its wet hours follow.</summary>
[Table("hourly_tallies")]
[PrimaryKey(nameof(StationId), nameof(Hour))]
internal sealed class HourlyTally
{
    public required string StationId { get; init; }

    public DateTime Hour { get; init; }

    public long Tips { get; init; }

    public long Drops { get; init; }
}
