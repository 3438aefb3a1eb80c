using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

internal static class CalibrationQueries
{
    /// <summary>The result for the station's recent rain; null before the first.</summary>
    public static Task<CalibrationRow?> FindLatestAsync(this NetworkDb db, string stationId, CancellationToken cancellation) =>
        db.CurrentCalibrations.AsNoTracking().Where(current => current.StationId == stationId).Select(current => current.Calibration).FirstOrDefaultAsync(cancellation);

    /// <summary>The result that a user has fixed for the station's new drops, if any.</summary>
    public static async Task<CalibrationRow?> FindLockedAsync(this NetworkDb db, StationRow station, CancellationToken cancellation)
    {
        var open = await db.CalibrationLocks.AsNoTracking().Include(held => held.Calibration)
            .FirstOrDefaultAsync(held => held.StationId == station.Id && held.To == null, cancellation);
        return open?.IsInForceAt(station.Document().ToStation()) == true ? open.Calibration : null;
    }

    /// <summary>The result that holds for the station's new drops: a locked one, else the latest. Null before the first.</summary>
    public static async Task<CalibrationReply?> FindInForceAsync(this NetworkDb db, StationRow station, CancellationToken cancellation) =>
        await db.FindLockedAsync(station, cancellation) is { } locked
            ? new CalibrationReply(locked, isLocked: true)
            : await db.FindLatestReplyAsync(station.Id, cancellation);

    /// <summary>The latest result for someone who looks at it, which brings on any refit that it is owed. Null before the first.</summary>
    public static async Task<CalibrationReply?> FindLatestReplyAsync(this NetworkDb db, string stationId, CancellationToken cancellation)
    {
        // In this order, a result is never said to have used more than it has.
        var owed = await db.HurryRefitAsync(stationId, cancellation);
        return await db.FindLatestAsync(stationId, cancellation) is { } latest
            ? new CalibrationReply(latest) { Unused = owed is null ? null : new UnusedRain(owed.UnusedDrops, Math.Round(owed.UnusedGaugeDepthM * 1e3, 3)) }
            : null;
    }

    /// <exception cref="RefusedException">The station has no such result.</exception>
    public static async Task<CalibrationRow> ReadCalibrationAsync(this NetworkDb db, string stationId, long id, CancellationToken cancellation) =>
        await db.Calibrations.AsNoTracking().FirstOrDefaultAsync(row => row.StationId == stationId && row.Id == id, cancellation)
        ?? throw RefusedException.NotFound($"Station '{stationId}' has no calibration {id}.");

    /// <summary>
    /// How the result has moved: the span is cut into at most <paramref name="points"/> parts, and each gives its last result.
    /// Results for a user's own choice of span are left out.
    /// </summary>
    /// <returns>In order of time.</returns>
    public static async Task<List<CalibrationReply>> ReadHistoryAsync(
        this NetworkDb db, string stationId, CalibrationMethod method, Period period, int points, CancellationToken cancellation)
    {
        var times = db.Calibrations
            .Where(row => row.StationId == stationId && row.Method == method && row.DataTo >= period.From && row.DataTo < period.To).Select(row => row.DataTo);
        if (await times.MinAsync(cancellation) is not { } first || await times.MaxAsync(cancellation) is not { } last)
        {
            return [];
        }

        // One step down the index for each part, however many results there are.
        var part = TimeSpan.FromSeconds(Math.Floor((last - first).TotalSeconds / points) + 1);
        var rows = await db.Calibrations.FromSql(
            $"""
            SELECT last.* FROM generate_series(0, {points - 1}) AS part, LATERAL (
                SELECT * FROM calibrations
                WHERE station_id = {stationId} AND method = {(int)method} AND origin <> {(int)CalibrationOrigin.OnDemand}
                    AND data_to >= {first} + part * {part} AND data_to < {first} + (part + 1) * {part} AND data_to <= {last}
                ORDER BY data_to DESC, id DESC LIMIT 1) AS last
            """).AsNoTracking().OrderBy(row => row.DataTo).ToListAsync(cancellation);
        return [.. rows.Select(row => new CalibrationReply(row))];
    }
}
