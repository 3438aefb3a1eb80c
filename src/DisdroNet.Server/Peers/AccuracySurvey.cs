using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Peers;

/// <summary>How well a station knows its drop sizes.</summary>
/// <param name="HalfWidth">The widest relative half-width of its latest band from 0.5 to 4 mm. Null where it has no curve.</param>
/// <param name="HasReference">Whether it has a gauge, a laser, a radar or a maker's calibration of its own.</param>
/// <param name="Peers">Those that its settings name.</param>
public sealed record StationAccuracy(
    string Id, string? Name, double? Latitude, double? Longitude, Verdict? Verdict, double? HalfWidth, bool HasReference, IReadOnlyList<string> Peers, string? Model)
{
    /// <summary>With its own reference, or else with the best peers that it could have, after some 150 mm. Null where it has neither, or no position.</summary>
    public double? ExpectedHalfWidth { get; init; }

    internal PlannedStation? Planned => (Latitude, Longitude) is ({ } north, { } east) ? new(Id, new GeoPoint(north, east), HalfWidth, HasReference) : null;
}

/// <param name="NextGauge">Where one more gauge would help most. Null where it would narrow no band.</param>
public sealed record NetworkAccuracy(IReadOnlyList<StationAccuracy> Stations, GaugeProposal? NextGauge);

/// <summary>Reads the accuracy of the stations in service. It remembers each result's half-width, so that only new results are parsed.</summary>
internal sealed class AccuracySurvey(IDbContextFactory<NetworkDb> databases)
{
    private volatile Dictionary<(long Id, DateTime ComputedAt), double?> halfWidths = [];

    public static NetworkPlan PlanOf(IEnumerable<StationAccuracy> stations) => new([.. stations.Select(station => station.Planned).OfType<PlannedStation>()]);

    public async Task<NetworkAccuracy> ReadAsync(CancellationToken cancellation)
    {
        var stations = await ListAsync(cancellation);
        var plan = PlanOf(stations);
        return new NetworkAccuracy(
            stations.ConvertAll(station => station with { ExpectedHalfWidth = station.Planned is { } planned ? plan.ExpectedHalfWidthOf(planned) : null }),
            plan.BestPlaceForGauge());
    }

    public async Task<List<StationAccuracy>> ListAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var rows = await db.Stations.AsNoTracking().Where(row => row.RetiredAt == null).OrderBy(row => row.SearchKey).ToListAsync(cancellation);
        var latest = await db.CurrentCalibrations
            .Select(current => new { current.StationId, current.Calibration.Id, current.Calibration.ComputedAt, current.Calibration.Verdict })
            .ToDictionaryAsync(result => result.StationId, cancellation);

        var known = halfWidths;
        var present = latest.Values.Select(result => (result.Id, result.ComputedAt)).ToDictionary(key => key, known.GetValueOrDefault);
        var unread = present.Keys.Where(key => !known.ContainsKey(key)).Select(key => key.Id).ToArray();
        await foreach (var row in db.Calibrations.AsNoTracking().Where(row => unread.Contains(row.Id)).AsAsyncEnumerable().WithCancellation(cancellation))
        {
            present[(row.Id, row.ComputedAt)] = row.Document().ToResult().Curve?.WidestHalfWidth;
        }

        halfWidths = present;
        return rows.ConvertAll(row =>
        {
            var (station, result) = (row.Document().ToStation(), latest.GetValueOrDefault(row.Id));
            var hasReference = (station.Gauge is not null && row.GaugeFrom is null) || (station.Sensor.SizeUncertainty is not null && row.CountOf(SeriesKind.Peaks) == 0)
                || row.CountOf(SeriesKind.Extinction) > 0 || (station.Radar.Calibrates && row.CountOf(SeriesKind.Reflectivity) > 0);
            return new StationAccuracy(
                row.Id, row.Name, row.Latitude, row.Longitude, result?.Verdict, result is null ? null : present[(result.Id, result.ComputedAt)],
                hasReference, row.Peers, station.Sensor.Model);
        });
    }
}
