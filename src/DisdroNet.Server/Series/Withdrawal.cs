using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>That some uploads' records of a period do not count. The records stay until it is erased, so it can be reversed.</summary>
[Table("withdrawals")]
[Index(nameof(StationId), nameof(MadeAt))]
internal sealed class Withdrawal
{
    public long Id { get; init; }

    public required string StationId { get; init; }

    public SeriesKind Series { get; init; }

    public DateTime From { get; init; }

    public DateTime To { get; init; }

    /// <summary>In order. Null for all up to <see cref="LastUploadId"/>.</summary>
    public long[]? UploadIds { get; init; }

    /// <summary>Later uploads are not touched, so that the right data can be sent for the period.</summary>
    public long LastUploadId { get; init; }

    public DateTime MadeAt { get; set; }

    public required string MadeBy { get; init; }

    /// <summary>How many fewer records counted afterwards.</summary>
    public long Records { get; set; }

    public DateTime? ReversedAt { get; set; }

    public DateTime? ErasedAt { get; set; }

    public Period Period() => new(From, To);

    public bool Covers(long uploadId) => uploadId <= LastUploadId && (UploadIds is null || Array.BinarySearch(UploadIds, uploadId) >= 0);

    /// <summary>How much of an upload this takes away while it stands.</summary>
    public UploadState EffectOn(Upload upload) =>
        upload.Series != Series || !Covers(upload.Id) ? UploadState.Standing
        : upload.Span() is not { } span ? (UploadIds is null ? UploadState.Standing : UploadState.Withdrawn)
        : span.Intersect(Period()) == span ? UploadState.Withdrawn
        : span.Overlaps(Period()) ? UploadState.PartlyWithdrawn
        : UploadState.Standing;
}

internal enum UploadState
{
    Standing,
    PartlyWithdrawn,
    Withdrawn,
}
