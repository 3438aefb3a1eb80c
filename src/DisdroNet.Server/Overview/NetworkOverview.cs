using System.Linq.Expressions;
using System.Text.Json.Serialization;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

/// <summary>How a station is doing.</summary>
internal sealed record OverviewRow
{
    public required string Id { get; init; }

    public string? Name { get; init; }

    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public Attention Attention { get; init; }

    /// <summary>Null before the first calibration.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Over the last minutes. Null where that is unknown, which is not the same as dry.</summary>
    public double? RainRateMmPerH { get; init; }

    public RainSource? RainSource { get; init; }

    public DateTime? LastContactAt { get; init; }

    public required string[] OpenFlags { get; init; }

    /// <summary>Null unless its calibration job keeps failing.</summary>
    public string? JobError { get; init; }

    internal string SortKey { get; init; } = "";
}

/// <summary>A station on the map.</summary>
public sealed record MapPoint(string Id, string? Name, double Latitude, double Longitude, double? RainRateMmPerH, bool NeedsVisit)
{
    /// <summary>Only on the map of accuracy.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MapAccuracy? Accuracy { get; init; }
}

/// <param name="HalfWidth">Of its band; null where it has no curve.</param>
/// <param name="IsNextGauge">Whether one more gauge would help most here.</param>
public sealed record MapAccuracy(double? HalfWidth, bool HasReference, bool IsNextGauge);

/// <summary>What the map shows of each station.</summary>
public enum MapLayer
{
    Rain,
    Accuracy,
}

/// <param name="Search">Part of an id or a name.</param>
/// <param name="Retired">Whether to show the retired stations in place of the others.</param>
internal sealed record StationFilter(string? Search = null, bool Retired = false);

/// <summary>Reads the overview: two small rows for each station, and no documents or blocks.</summary>
internal sealed class NetworkOverview(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    public const string UsualSort = "-attention";

    /// <param name="sort">A column, after a minus sign for the greatest first.</param>
    public async Task<Paged<OverviewRow>> ListAsync(StationFilter filter, string sort, int page, int pageSize, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await Sorted(Rows(db, filter), sort).ThenBy(row => row.Id).PageAsync(page, pageSize, cancellation);
    }

    public async Task<List<MapPoint>> MapAsync(StationFilter filter, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await Rows(db, filter).Where(row => row.Latitude != null && row.Longitude != null).OrderBy(row => row.Id)
            .Select(row => new MapPoint(row.Id, row.Name, row.Latitude!.Value, row.Longitude!.Value, row.RainRateMmPerH, row.Attention >= Attention.Fault))
            .ToListAsync(cancellation);
    }

    public async Task<int> CountNeedingVisitAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.StationStatuses.CountAsync(status => status.Attention >= Attention.Fault, cancellation);
    }

    // What is unknown comes last either way, except that no contact at all is the oldest contact.
    private static IOrderedQueryable<OverviewRow> Sorted(IQueryable<OverviewRow> rows, string sort)
    {
        var isDescending = sort.StartsWith('-');
        return (isDescending ? sort[1..] : sort).ToUpperInvariant() switch
        {
            "ATTENTION" => By(row => row.Attention).ThenBy(row => row.SortKey),
            "NAME" => By(row => row.SortKey),
            "VERDICT" => By(row => (int?)row.Verdict ?? -1),
            "RAIN" => By(row => row.RainRateMmPerH ?? (isDescending ? -1 : double.MaxValue)),
            "CONTACT" => By(row => row.LastContactAt ?? DateTime.UnixEpoch),
            _ => throw new BadInputException("sort must be attention, name, verdict, rain or contact, after a minus sign for the greatest first."),
        };

        IOrderedQueryable<OverviewRow> By<T>(Expression<Func<OverviewRow, T>> key) => isDescending ? rows.OrderByDescending(key) : rows.OrderBy(key);
    }

    private IQueryable<OverviewRow> Rows(NetworkDb db, StationFilter filter)
    {
        var stations = filter.Retired ? db.Stations.Where(row => row.RetiredAt != null) : db.Stations.Where(row => row.RetiredAt == null);
        if (!string.IsNullOrWhiteSpace(filter.Search))
        {
            var pattern = Paging.Anywhere(filter.Search.ToLowerInvariant());
            stations = stations.Where(row => EF.Functions.Like(row.SearchKey, pattern, "\\"));
        }

        var fresh = clock.GetUtcNow().UtcDateTime - RecentRain.Freshness;
        string[] none = [];
        return stations.LeftJoin(db.StationStatuses, row => row.Id, status => status.StationId, (row, status) => new OverviewRow
        {
            Id = row.Id,
            Name = row.Name,
            SortKey = row.SearchKey,
            Latitude = row.Latitude,
            Longitude = row.Longitude,
            Attention = (Attention?)status!.Attention ?? Attention.Uncalibrated,
            Verdict = status.Verdict,
            RainRateMmPerH = status.RainUntil >= fresh ? status.RainRateMmPerH : null,
            RainSource = status.RainUntil >= fresh ? status.RainSource : null,
            LastContactAt = row.LastContactAt,
            OpenFlags = status.OpenFlags ?? none,
            JobError = status.JobError,
        });
    }
}
