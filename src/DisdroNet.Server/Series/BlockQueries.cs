using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series.Packing;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

internal static class BlockQueries
{
    /// <param name="slots">In order of time.</param>
    public static async Task<List<Block>> ReadBlocksAsync(this NetworkDb db, string stationId, SeriesKind series, DateTime[] slots, CancellationToken cancellation)
    {
        if (slots is not [var first, ..])
        {
            return [];
        }

        // The range lets PostgreSQL skip the other months' partitions.
        var last = slots[^1];
        return await db.Blocks.AsNoTracking()
            .Where(block => block.StationId == stationId && block.Series == series && block.Slot >= first && block.Slot <= last && slots.Contains(block.Slot))
            .ToListAsync(cancellation);
    }

    /// <summary>The blocks that hold a site's records in some periods, without their data.</summary>
    /// <param name="periods">In order of time.</param>
    /// <returns>By series, then in order of time.</returns>
    public static async Task<List<BlockKey>> ListBlocksAsync(this NetworkDb db, Site site, IReadOnlyList<Period> periods, CancellationToken cancellation)
    {
        var wanted = Enum.GetValues<SeriesKind>()
            .SelectMany(series => periods.Select(period => (Series: series, From: period.From.Floor(SeriesPacking.Of(series).SlotLength), period.To)))
            .ToList();
        var (owners, kinds) = (wanted.Select(part => site.OwnerOf(part.Series)).ToArray(), wanted.Select(part => (int)part.Series).ToArray());
        var (starts, ends) = (wanted.Select(part => part.From).ToArray(), wanted.Select(part => part.To).ToArray());
        return wanted.Count == 0 ? [] : await db.Blocks
            .FromSql(
                $"""
                SELECT block.* FROM unnest({owners}, {kinds}, {starts}, {ends}) AS wanted (station_id, series, first, last),
                LATERAL (
                    SELECT station_id, series, slot, records FROM blocks
                    WHERE station_id = wanted.station_id AND series = wanted.series AND slot >= wanted.first AND slot < wanted.last
                        AND slot >= {starts.Min()} AND slot < {ends.Max()}
                    OFFSET 0) AS block
                """)
            .OrderBy(block => block.Series).ThenBy(block => block.Slot)
            .Select(block => new BlockKey(block.StationId, block.Series, block.Slot, block.Records))
            .ToListAsync(cancellation);
    }

    /// <summary>What <see cref="WetHour.AllOf"/> would find in the site's records, without reading them.</summary>
    /// <returns>In order of time.</returns>
    public static async Task<List<WetHour>> ReadWetHoursAsync(this NetworkDb db, Site site, CancellationToken cancellation)
    {
        var (own, gauge) = (site.Id, site.OwnerOf(SeriesKind.Tips));
        return await db.HourlyTallies
            .Where(tally => tally.StationId == own || tally.StationId == gauge)
            .GroupBy(tally => tally.Hour, (hour, tallies) => new
            {
                Hour = hour,
                Tips = tallies.Sum(tally => tally.StationId == gauge ? tally.Tips : 0),
                Drops = tallies.Sum(tally => tally.StationId == own ? tally.Drops : 0),
            })
            .Where(hour => hour.Tips > 0 || hour.Drops >= WetHour.FewestDrops)
            .OrderBy(hour => hour.Hour)
            .Select(hour => new WetHour(hour.Hour, hour.Tips, hour.Drops))
            .ToListAsync(cancellation);
    }
}
