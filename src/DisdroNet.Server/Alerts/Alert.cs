using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Stations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Alerts;

/// <summary>One fault of one station, from when it was noticed until its cause ended.</summary>
[Table("alerts")]
internal sealed class Alert
{
    public const string Silent = "silent";
    public const string JobFailing = "job-failing";
    public const string LaserFault = "laser-fault";

    public long Id { get; init; }

    public required string StationId { get; init; }

    public StationRow Station { get; init; } = null!;

    /// <summary><see cref="Silent"/>, <see cref="JobFailing"/>, <see cref="LaserFault"/>, or the name of a kind of flag or of <see cref="WitnessedFault"/>.</summary>
    public required string Kind { get; init; }

    public string Detail { get; set; } = "";

    /// <summary>With <see cref="To"/>, the data that a flag has covered. For a laser, the record that last changed its state. Null for other alerts.</summary>
    public DateTime? From { get; set; }

    public DateTime? To { get; set; }

    public DateTime RaisedAt { get; init; }

    public DateTime? ResolvedAt { get; set; }

    public DateTime? AcknowledgedAt { get; set; }

    public string? AcknowledgedBy { get; set; }

    /// <summary>When the webhook and the email are to tell of its state; null where nothing is owed.</summary>
    public DateTime? AnnounceAt { get; set; }

    /// <summary>Whether they last told that it is open; null where they have told nothing.</summary>
    public bool? AnnouncedOpen { get; set; }

    internal sealed class Mapping : IEntityTypeConfiguration<Alert>
    {
        public void Configure(EntityTypeBuilder<Alert> builder)
        {
            builder.HasIndex(alert => new { alert.StationId, alert.Kind, alert.Id });
            builder.HasIndex(alert => new { alert.StationId, alert.Kind }).IsUnique().HasFilter("resolved_at IS NULL");
            builder.HasIndex(alert => alert.AnnounceAt).HasFilter("announce_at IS NOT NULL");
        }
    }
}
