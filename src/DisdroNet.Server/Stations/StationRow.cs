using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace DisdroNet.Server.Stations;

/// <summary>A station. Every table with a <c>station_id</c> follows it when it is renamed or deleted.</summary>
[Table("stations")]
[Index(nameof(UploadKeyHash), IsUnique = true), Index(nameof(GaugeFrom)), Index(nameof(ExtinctionFrom)), Index(nameof(ModelKey), nameof(ModelSpread))]
internal sealed class StationRow
{
    public required string Id { get; init; }

    /// <summary>The station.json, as <see cref="Describe"/> set it.</summary>
    [Column(TypeName = "json")]
    public string Settings { get; private set; } = "";

    /// <summary>With the position, copied out of the settings, so that the overview need parse none.</summary>
    public string? Name { get; private set; }

    /// <summary>The name and the id in lower case, to sort and search by. PostgreSQL without a locale would fold only ASCII.</summary>
    public string SearchKey { get; private set; } = "";

    public double? Latitude { get; private set; }

    public double? Longitude { get; private set; }

    /// <summary>Copied out of the settings, so that an upload can find the stations that borrow from this one.</summary>
    public string? GaugeFrom { get; private set; }

    public string? ExtinctionFrom { get; private set; }

    /// <summary>Copied out of the settings, so that a change finds the stations that lean on this one.</summary>
    public string[] Peers { get; private set; } = [];

    /// <summary>The name of its sensor's model, in the one spelling of <see cref="KeyOf"/>.</summary>
    public string? ModelKey { get; private set; }

    /// <summary>The spread that it states for that model.</summary>
    public double? ModelSpread { get; private set; }

    /// <summary>Null where the key is revoked.</summary>
    public byte[]? UploadKeyHash { get; set; }

    public DateTime CreatedAt { get; init; }

    public DateTime? RetiredAt { get; set; }

    /// <summary>How long it may go without an upload before that is an alert. Null takes the network's setting.</summary>
    public int? SilentAfterMinutes { get; set; }

    /// <summary>When the last upload of a series that measures rain came, whether or not it brought anything new.</summary>
    public DateTime? LastContactAt { get; set; }

    /// <summary>This and the last are of the series that measure rain.</summary>
    public DateTime? FirstRecordAt { get; set; }

    public DateTime? LastRecordAt { get; set; }

    /// <summary>The stored records, by <see cref="SeriesKind"/>. A station from an earlier release lacks the later series.</summary>
    public long[] Counts { get; set; } = new long[Enum.GetValues<SeriesKind>().Length];

    public static string KeyOf(string model) => model.Trim().ToUpperInvariant();

    public long CountOf(SeriesKind series) => Counts.ElementAtOrDefault((int)series);

    public void Count(SeriesKind series, long gained) => Counts = [.. SeriesType.All.Select(other => CountOf(other.Kind) + (other.Kind == series ? gained : 0))];

    /// <summary>Widens the time from the first record to the last.</summary>
    public void Reach(Period? records)
    {
        if (records is var (first, end))
        {
            var last = end - TimeSeries.Resolution;
            (FirstRecordAt, LastRecordAt) = (FirstRecordAt < first ? FirstRecordAt : first, LastRecordAt > last ? LastRecordAt : last);
        }
    }

    public StationDocument Document() => StationDocument.Parse(Settings);

    public void Describe(StationDocument document)
    {
        (Settings, GaugeFrom, ExtinctionFrom) = (document.Validate().ToJson(), document.GaugeFrom, document.ExtinctionFrom);
        (Name, Latitude, Longitude) = (document.Name, document.Latitude, document.Longitude);
        SearchKey = $"{Name ?? Id} {Id}".ToLowerInvariant();
        var station = document.ToStation();
        Peers = [.. station.Peers];
        (ModelKey, ModelSpread) = station.Sensor.Model is { } model ? (KeyOf(model), station.Sensor.Spread?.Value) : (null, null);
    }

    internal sealed class Mapping : IEntityTypeConfiguration<StationRow>
    {
        public void Configure(EntityTypeBuilder<StationRow> builder) => builder.HasIndex(row => row.Peers).HasMethod("gin");
    }
}
