using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Witnesses;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

/// <summary>An hour whose logged steps no longer follow from the records.</summary>
/// <param name="Drops">Null where the hour has no records any more, or has grown too old.</param>
internal sealed record StaleHour(string StationId, DateTime Hour, long? Drops, long TipsVersion, long LoggedDrops);

/// <summary>Keeps the logged hours in step with the records, by comparing tallies.</summary>
internal sealed class HourLogger(SeriesLoader loader)
{
    /// <summary>The hours that a station gets in one turn, the newest first, so that a backfill holds up no one.</summary>
    public const int HoursAtOnce = 2 * Neighbourhood.LatestWetHours;

    /// <summary>How far back from its last record a station's hours are kept.</summary>
    public static TimeSpan Memory { get; } = TimeSpan.FromDays(180);

    /// <returns>The hours that were logged again.</returns>
    public async Task<List<StaleHour>> RefreshAsync(NetworkDb db, string[] ids, CancellationToken cancellation)
    {
        var stale = await db.Database.SqlQuery<StaleHour>(
            $"""
            SELECT station.id AS station_id, stale.* FROM stations AS station, LATERAL (
                SELECT hour, present.drops, coalesce(present.tips_version, 0) AS tips_version, coalesce(logged.drops, 0) AS logged_drops
                FROM (
                    SELECT hour, drops, CASE WHEN tips = 0 THEN 0 ELSE (
                        SELECT version FROM slot_tallies WHERE station_id = station.id AND series = {(int)SeriesKind.Tips} AND slot = hour) END AS tips_version
                    FROM hourly_tallies
                    WHERE station_id = station.id AND hour > station.last_record_at - {Memory} AND (tips > 0 OR drops >= {WetHour.FewestDrops})) AS present
                FULL JOIN (SELECT hour, drops, tips_version FROM logged_hours WHERE station_id = station.id) AS logged USING (hour)
                WHERE (present.drops, present.tips_version) IS DISTINCT FROM (logged.drops, logged.tips_version)
                ORDER BY hour DESC LIMIT {HoursAtOnce}) AS stale
            WHERE station.id = ANY ({ids})
            """).ToListAsync(cancellation);

        var kept = stale.FindAll(hour => hour.Drops is not null);
        var slots = (await ListSlotsAsync(db, kept, cancellation)).ToLookup(slot => (slot.StationId, slot.Slot.Floor(WetHour.Length)));
        List<byte[]> steps = [];
        foreach (var hour in kept)
        {
            // A runaway logger's hour is no rain, and might not fit in memory.
            var keys = slots[(hour.StationId, hour.Hour)].Where(slot => slot.Series == SeriesKind.Tips || hour.Drops <= CalibrationInput.MostDropsInSpan);
            steps.Add(LoggedHour.Pack(hour.Hour, WetStep.AllOf(await loader.LoadAsync(db, [.. keys], cancellation))));
        }

        await db.Database.ExecuteSqlAsync(
            $"""
            DELETE FROM logged_hours WHERE (station_id, hour) IN (SELECT * FROM unnest({Column(stale, hour => hour.StationId)}, {Column(stale, hour => hour.Hour)}));
            INSERT INTO logged_hours (station_id, hour, drops, tips_version, steps) SELECT * FROM unnest(
                {Column(kept, hour => hour.StationId)}, {Column(kept, hour => hour.Hour)}, {Column(kept, hour => hour.Drops!.Value)},
                {Column(kept, hour => hour.TipsVersion)}, {steps.ToArray()})
            """,
            cancellation);
        return stale;
    }

    private static T[] Column<T>(List<StaleHour> hours, Func<StaleHour, T> field) => [.. hours.Select(field)];

    private static Task<List<SlotKey>> ListSlotsAsync(NetworkDb db, List<StaleHour> hours, CancellationToken cancellation)
    {
        int[] series = [(int)SeriesKind.Tips, (int)SeriesKind.Peaks, (int)SeriesKind.Spectra];
        return db.SlotTallies.FromSql(
            $"""
            SELECT tally.* FROM unnest({Column(hours, hour => hour.StationId)}, {Column(hours, hour => hour.Hour)}) AS wanted (station_id, hour), LATERAL (
                SELECT * FROM slot_tallies
                WHERE station_id = wanted.station_id AND series = ANY ({series}) AND slot >= wanted.hour AND slot < wanted.hour + {WetHour.Length}
                OFFSET 0) AS tally
            """).OrderBy(tally => tally.Series).ThenBy(tally => tally.Slot).Keys().ToListAsync(cancellation);
    }
}
