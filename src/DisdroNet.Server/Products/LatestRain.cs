using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Products;

/// <summary>A span to show when the user names none. It comes from the last hourly tallies, so its cost does not grow with the record.</summary>
/// <param name="Longest">How far back it looks from the latest rain.</param>
/// <param name="EnoughDrops">Once it holds this many, it stops at the next dry hour.</param>
internal sealed record LatestRain(TimeSpan Longest, long EnoughDrops)
{
    /// <summary>About a tenth of a millimetre. An hour with fewer does not count as the latest rain while an earlier one has more.</summary>
    private const int TellingDrops = 500;

    /// <summary>Rain that never pauses is cut here, so that a default span is never refused.</summary>
    private const long MostDrops = QueryLimits.MostDrops / 4;

    private static readonly TimeSpan Tail = TimeSpan.FromHours(3);

    public static LatestRain Day { get; } = new(TimeSpan.FromDays(1), EnoughDrops: 2_000_000);

    public static LatestRain Month { get; } = new(TimeSpan.FromDays(30), EnoughDrops: 2_000_000);

    public static LatestRain Event { get; } = new(TimeSpan.FromHours(6), EnoughDrops: 0);

    /// <summary>The last hour of rain at each of the stations that have counted any drop, the latest first.</summary>
    public static async Task<List<(string StationId, DateTime Hour)>> LastHoursAsync(NetworkDb db, string[] stationIds, CancellationToken cancellation)
    {
        var last = await db.Stations.Where(station => stationIds.Contains(station.Id))
            .Select(station => new
            {
                station.Id,
                Hour = db.Set<HourlyTally>().Where(tally => tally.StationId == station.Id && tally.Drops >= TellingDrops).Max(tally => (DateTime?)tally.Hour)
                    ?? db.Set<HourlyTally>().Where(tally => tally.StationId == station.Id && tally.Drops > 0).Max(tally => (DateTime?)tally.Hour),
            })
            .ToListAsync(cancellation);
        return [.. last.Where(station => station.Hour is not null).OrderByDescending(station => station.Hour).Select(station => (station.Id, station.Hour!.Value))];
    }

    /// <param name="witnesses">How many of the stations must have seen the rain, so that one noisy sensor does not decide.</param>
    /// <returns>Whole hours; null where no station has counted a drop.</returns>
    public async Task<Period?> FindAsync(NetworkDb db, string[] stationIds, int witnesses, CancellationToken cancellation)
    {
        if ((await LastHoursAsync(db, stationIds, cancellation)).Take(witnesses).ToList() is not [.., var (_, latest)])
        {
            return null;
        }

        var (earliest, end) = (latest - Longest, latest + Tail);
        var hours = await db.HourlyTallies
            .Where(tally => stationIds.Contains(tally.StationId) && tally.Drops >= WetHour.FewestDrops && tally.Hour > earliest && tally.Hour < end)
            .GroupBy(tally => tally.Hour, (hour, tallies) => new { Start = hour, Drops = tallies.Sum(tally => tally.Drops) })
            .OrderByDescending(hour => hour.Start)
            .ToListAsync(cancellation);

        var (start, drops) = (latest, hours.Where(hour => hour.Start >= latest).Sum(hour => hour.Drops));
        foreach (var hour in hours.Where(hour => hour.Start < latest))
        {
            if (drops + hour.Drops > MostDrops || (drops >= EnoughDrops && hour.Start + WetHour.Length < start))
            {
                break;
            }

            (start, drops) = (hour.Start, drops + hour.Drops);
        }

        return new Period(start, hours.Select(hour => hour.Start).Append(latest).Max() + WetHour.Length);
    }
}
