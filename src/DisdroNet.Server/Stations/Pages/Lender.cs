using DisdroNet.Core.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations.Pages;

/// <summary>A station whose instruments another might use.</summary>
internal sealed record Lender(string Id, string? Name, double? Latitude, double? Longitude, bool IsRetired)
{
    public static Task<List<Lender>> ListAsync(NetworkDb db) => db.Stations
        .Where(row => row.Latitude != null && row.Longitude != null).OrderBy(row => row.SearchKey)
        .Select(row => new Lender(row.Id, row.Name, row.Latitude, row.Longitude, row.RetiredAt != null)).ToListAsync();

    /// <summary>As a calibration will reckon it. Null while the borrower has no position.</summary>
    public double? DistanceM(StationDraft borrower) => borrower is { Latitude: not null, Longitude: not null }
        ? At(borrower.Latitude, borrower.Longitude).WithExtinctionOf(At(Latitude, Longitude)).Extinction.DistanceM
        : null;

    private Station At(double? latitude, double? longitude) => new(Id, new Sensor(1)) { Latitude = latitude, Longitude = longitude };
}
