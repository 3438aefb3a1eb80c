using DisdroNet.Formats;
using DisdroNet.Server.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

/// <summary>Only rain shows that a fault is gone. A blocked funnel is still blocked after a dry month.</summary>
internal static class Recovery
{
    // Each is about 5 mm.
    private const int EnoughTips = 20;
    private const int EnoughDrops = 20_000;

    private const int MostHours = 200;

    /// <summary>The latest time since which enough rain has fallen for a fault to show again; null where there has not been that much.</summary>
    /// <param name="until">The end of the data that have been searched for faults.</param>
    public static async Task<DateTime?> ProvenSinceAsync(NetworkDb db, StationDocument station, DateTime? until, CancellationToken cancellation)
    {
        var hasGauge = station.GaugeFrom is not null || station.Gauge is not null;
        var owner = station.GaugeFrom ?? station.Id;
        var hours = await db.HourlyTallies.Where(tally => tally.StationId == owner && tally.Hour < until)
            .Select(tally => new { tally.Hour, Count = hasGauge ? tally.Tips : tally.Drops })
            .Where(hour => hour.Count > 0).OrderByDescending(hour => hour.Hour).Take(hasGauge ? EnoughTips : MostHours).ToListAsync(cancellation);

        long missing = hasGauge ? EnoughTips : EnoughDrops;
        return hours.Find(hour => (missing -= hour.Count) <= 0)?.Hour;
    }
}
