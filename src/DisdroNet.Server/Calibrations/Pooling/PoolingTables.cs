using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>What a station's latest result lends to its sensor's model, apart from the result so that a job reads only the best few.</summary>
[Table("lent_shapes"), Index(nameof(ExponentVariance))]
internal sealed class LentShape
{
    [Key]
    public required string StationId { get; init; }

    public StationRow Station { get; init; } = null!;

    /// <summary>A <see cref="Core.Calibration.CurveEvidence"/>.</summary>
    [Column(TypeName = "json")]
    public required string Evidence { get; init; }

    public double ExponentVariance { get; init; }

    public bool FromSpectra { get; init; }

    internal sealed class Mapping : IEntityTypeConfiguration<LentShape>
    {
        public void Configure(EntityTypeBuilder<LentShape> builder) => builder.HasOne(lent => lent.Station).WithMany().HasForeignKey(lent => lent.StationId);
    }
}

/// <summary>A sensor model, as its members last followed it.</summary>
[Table("sensor_models")]
internal sealed class SensorModelRow
{
    /// <summary>See <see cref="StationRow.ModelKey"/>.</summary>
    [Key]
    public required string Key { get; init; }

    /// <summary>Rises with each material change. It stands for the members in a result's fingerprint, so that their every shower outdates nothing.</summary>
    public int Revision { get; set; }

    /// <summary>The last revision of which every member was told.</summary>
    public int Announced { get; set; }

    /// <summary>The <see cref="ModelSummary"/> of that revision.</summary>
    [Column(TypeName = "json")]
    public string Summary { get; set; } = "{}";
}

internal static class PoolingTables
{
    extension(NetworkDb db)
    {
        public DbSet<LentShape> LentShapes => db.Set<LentShape>();

        public DbSet<SensorModelRow> SensorModels => db.Set<SensorModelRow>();
    }
}
