using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Stations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Overview;

/// <summary>The most pressing thing about a station. The numbers are stored and sorted by.</summary>
internal enum Attention
{
    None = 0,

    /// <summary>It has no data yet, or too few.</summary>
    Uncalibrated = 1,

    JobFailing = 2,

    /// <summary>An instrument has an open flag.</summary>
    Fault = 3,

    Silent = 4,
}

/// <summary>What the overview shows of a station, worked out when that changes and not on each view. Only <see cref="NetworkWatch"/> writes it.</summary>
[Table("station_statuses")]
internal sealed class StationStatus
{
    [Key]
    public required string StationId { get; init; }

    /// <summary>The versions of all that the row follows from. It is due for review when they differ.</summary>
    public string Basis { get; set; } = "";

    public DateTime ReviewedAt { get; set; }

    public Attention Attention { get; set; }

    /// <summary>Of the result in force; null before the first.</summary>
    public Verdict? Verdict { get; set; }

    public bool IsSilent { get; set; }

    /// <summary>Null unless its job keeps failing.</summary>
    public string? JobError { get; set; }

    public string[] OpenFlags { get; set; } = [];

    public double? RainRateMmPerH { get; set; }

    public RainSource? RainSource { get; set; }

    /// <summary>The end of the minutes that the rate is for.</summary>
    public DateTime? RainUntil { get; set; }

    internal sealed class Mapping : IEntityTypeConfiguration<StationStatus>
    {
        public void Configure(EntityTypeBuilder<StationStatus> builder) =>
            builder.HasOne<StationRow>().WithMany().HasForeignKey(status => status.StationId);
    }
}
