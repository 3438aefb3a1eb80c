using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>What it takes for one station to use another's gauge or laser.</summary>
internal static class Loans
{
    /// <summary>Checks every loan in which one of these stations borrows or lends.</summary>
    /// <returns>The first of them that breaks a loan, and how; null where none does.</returns>
    public static async Task<(string StationId, string Fault)?> FindFaultAsync(NetworkDb db, string[] ids, CancellationToken cancellation)
    {
        var borrowers = await db.Stations.AsNoTracking()
            .Where(row => (row.GaugeFrom != null || row.ExtinctionFrom != null)
                && (ids.Contains(row.Id) || ids.Contains(row.GaugeFrom!) || ids.Contains(row.ExtinctionFrom!)))
            .OrderBy(row => row.Id).ToListAsync(cancellation);
        var lenderIds = borrowers.SelectMany(row => new[] { row.GaugeFrom, row.ExtinctionFrom }).OfType<string>().Distinct().ToArray();
        var lenders = await db.Stations.AsNoTracking().Where(row => lenderIds.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancellation);
        foreach (var borrower in borrowers)
        {
            foreach (var (id, isGauge) in new[] { (borrower.GaugeFrom, true), (borrower.ExtinctionFrom, false) })
            {
                var culprit = ids.Contains(borrower.Id) ? borrower.Id : ids.Contains(id) ? id : null;
                if (id is not null && culprit is not null && FaultOf(borrower, lenders.GetValueOrDefault(id), isGauge) is { } fault)
                {
                    return (culprit, $"Station '{borrower.Id}' has {(isGauge ? "gaugeFrom" : "extinctionFrom")} '{id}', but {fault}.");
                }
            }
        }

        return null;
    }

    private static string? FaultOf(StationRow borrower, StationRow? lender, bool isGauge) => lender switch
    {
        null => "there is no such station",
        _ when isGauge && lender.Document().Gauge is null => "that station has no gauge",
        _ when !HasPosition(borrower) || !HasPosition(lender) => "both stations need a position, since the distance widens the band",
        _ => null,
    };

    private static bool HasPosition(StationRow station) => station is { Latitude: not null, Longitude: not null };
}
