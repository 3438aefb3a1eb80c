using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Witnesses;
using DisdroNet.Formats;
using DisdroNet.Server.Alerts;
using DisdroNet.Server.Stations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Witnesses;

/// <summary>What the neighbours have found of a station, and what is needed to know when to ask them again. Only <see cref="WitnessWatch"/> writes it.</summary>
[Table("witness_cases")]
internal sealed class WitnessCase
{
    [Key]
    public required string StationId { get; init; }

    /// <summary>The versions of all that its logged hours follow from.</summary>
    public string Basis { get; set; } = "";

    /// <summary>A <see cref="Core.Witnesses.Deliveries"/>.</summary>
    [Column(TypeName = "json")]
    public string Deliveries { get; set; } = "{}";

    /// <summary>The last <see cref="WitnessedFault"/> of each kind.</summary>
    [Column(TypeName = "json")]
    public string Faults { get; set; } = "[]";

    /// <summary>Whether its rain or a witness's has changed since it was judged.</summary>
    public bool IsStirred { get; set; }

    /// <summary>By how many drops they have changed since its long record was judged.</summary>
    public long StirredDrops { get; set; }

    /// <summary>The end of the latest rain at it or at a witness.</summary>
    public DateTime? RainUntil { get; set; }

    public DateTime? JudgedAt { get; set; }

    /// <summary>How far all its instruments had reported then.</summary>
    public DateTime? JudgedUntil { get; set; }

    public List<WitnessedFault> ReadFaults() => JsonSerializer.Deserialize<List<WitnessedFault>>(Faults)!;

    public Deliveries ReadDeliveries() => JsonSerializer.Deserialize<Deliveries>(Deliveries)!;

    /// <param name="reach">The station's latest record.</param>
    public void Note(IEnumerable<Judgement> judgements, DateTime reach)
    {
        var faults = ReadFaults().ToDictionary(fault => fault.Kind);
        foreach (var (kind, judgement) in judgements.Select(judgement => (KindOf(judgement.Symptom), judgement)))
        {
            if (judgement.Period is var (from, to))
            {
                faults[kind] = new WitnessedFault(kind, from, to, judgement.Detail, IsOver: false);
            }
            else if (faults.GetValueOrDefault(kind) is { IsOver: false } open)
            {
                faults[kind] = open with { To = reach, IsOver = true };
            }
        }

        Faults = JsonSerializer.Serialize(faults.Values);
    }

    // What a calibration can find too has the name of its flag, so that the two are one alert.
    private static string KindOf(Symptom symptom) => symptom switch
    {
        Symptom.GaugeBlocked => FlagKind.GaugeBlocked.Name(),
        Symptom.SensorDead => FlagKind.SensorOutage.Name(),
        Symptom.FalseDrops => FlagKind.SensorNoise.Name(),
        Symptom.SensorDrift => FlagKind.GainDrift.Name(),
        Symptom.FalseTips => "false-tips",
        Symptom.GaugeDrift => "gauge-drift",
        Symptom.SensorMoved => "sensor-moved",
        _ => throw new ArgumentOutOfRangeException(nameof(symptom)),
    };

    internal sealed class Mapping : IEntityTypeConfiguration<WitnessCase>
    {
        public void Configure(EntityTypeBuilder<WitnessCase> builder) => builder.HasOne<StationRow>().WithMany().HasForeignKey(found => found.StationId);
    }
}
