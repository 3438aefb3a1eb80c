using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using System.Text.Json.Serialization;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Series;

/// <summary>One file or batch as it was received. At a station, a later upload has a higher id.</summary>
[Table("uploads")]
internal sealed class Upload
{
    private static readonly JsonSerializerOptions Terse = new(JsonSerializerOptions.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public long Id { get; set; }

    public required string StationId { get; init; }

    public SeriesKind Series { get; init; }

    public DateTime ReceivedAt { get; set; }

    public required string Sender { get; init; }

    public string? FileName { get; init; }

    public required string Format { get; init; }

    /// <summary>The <see cref="ReadOptions"/> that it was read with, those that the station remembered among them.</summary>
    [Column(TypeName = "json")]
    public required string Options { get; init; }

    public DateTime? FirstAt { get; init; }

    public DateTime? LastAt { get; init; }

    /// <summary>This and the other counts are those of its receipt. A withdrawal does not change them.</summary>
    public long Accepted { get; set; }

    public long Duplicates { get; set; }

    public long Skipped { get; init; }

    public required string[] Notes { get; init; }

    /// <summary>Names its <see cref="KeptFile"/>. Null where the records say all that the file did, and once the file is erased.</summary>
    public byte[]? FileHash { get; init; }

    /// <summary>The upload whose file was read again to give this one.</summary>
    public long? RereadOf { get; init; }

    /// <summary>The earlier uploads that it repeats in another zone or unit, in order. Null where there are none.</summary>
    public long[]? CopyOf { get; set; }

    public TimeSpan? CopyShift { get; set; }

    public string? CopyWarning { get; set; }

    /// <summary>Whether it is one of a running station's many small batches, which lists show by the day.</summary>
    public bool IsRoutine { get; set; }

    public static string Write(ReadOptions options) => JsonSerializer.Serialize(options, Terse);

    public ReadOptions ReadWith() => JsonSerializer.Deserialize<ReadOptions>(Options, Terse)!;

    public Period? Span() => (FirstAt, LastAt) is ({ } first, { } last) ? new Period(first, last + TimeSeries.Resolution) : null;

    public void Insert(SqlBatch batch) => batch.Add(
        $"""
        INSERT INTO uploads (
            id, station_id, series, received_at, sender, file_name, format, options, first_at, last_at, accepted, duplicates, skipped, notes,
            file_hash, reread_of, copy_of, copy_shift, copy_warning, is_routine)
        VALUES (
            {Id}, {StationId}, {(int)Series}, {ReceivedAt}, {Sender}, {FileName}, {Format}, {Options}::json, {FirstAt}, {LastAt}, {Accepted}, {Duplicates}, {Skipped}, {Notes},
            {FileHash}, {RereadOf}, {CopyOf}, {CopyShift}, {CopyWarning}, {IsRoutine})
        """);

    internal sealed class Mapping : IEntityTypeConfiguration<Upload>
    {
        public void Configure(EntityTypeBuilder<Upload> builder)
        {
            builder.HasIndex(upload => new { upload.StationId, upload.ReceivedAt });
            builder.HasIndex(upload => new { upload.StationId, upload.Id }).HasFilter("NOT is_routine");
        }
    }
}
