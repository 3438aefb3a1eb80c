using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core.Witnesses;
using DisdroNet.Server.Stations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Witnesses;

/// <summary>The wet steps of one hour of a station's records, so that a neighbour is heard without reading its peaks. It can be made again from them.</summary>
[Table("logged_hours"), PrimaryKey(nameof(StationId), nameof(Hour))]
internal sealed class LoggedHour
{
    public required string StationId { get; init; }

    public DateTime Hour { get; init; }

    /// <summary>With <see cref="TipsVersion"/>, the tallies that it was made from.</summary>
    public long Drops { get; init; }

    public long TipsVersion { get; init; }

    /// <summary>Empty where the hour held only stray impacts.</summary>
    public required byte[] Steps { get; init; }

    public static byte[] Pack(DateTime hour, IEnumerable<WetStep> steps)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var step in steps)
        {
            writer.Write((short)(step.Time - hour).TotalSeconds);
            writer.Write7BitEncodedInt(step.Tips);
            writer.Write7BitEncodedInt(step.Drops);
            writer.Write(step.TotalsM);
            writer.Write(step.Signal);
            writer.Write(step.MeanLogAmplitude);
        }

        return bytes.ToArray();
    }

    public IEnumerable<WetStep> Unpack()
    {
        using var reader = new BinaryReader(new MemoryStream(Steps));
        while (reader.BaseStream.Position < Steps.Length)
        {
            yield return new WetStep(Hour.AddSeconds(reader.ReadInt16()))
            {
                Tips = reader.Read7BitEncodedInt(),
                Drops = reader.Read7BitEncodedInt(),
                TotalsM = reader.ReadSingle(),
                Signal = reader.ReadSingle(),
                MeanLogAmplitude = reader.ReadSingle(),
            };
        }
    }

    internal sealed class Mapping : IEntityTypeConfiguration<LoggedHour>
    {
        public void Configure(EntityTypeBuilder<LoggedHour> builder) => builder.HasOne<StationRow>().WithMany().HasForeignKey(hour => hour.StationId);
    }
}
