using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Marks the kept results that rest on withdrawn data. They stay, since someone may have used them.</summary>
internal static class ResultMarks
{
    public static string Sentence(long[] withdrawals) =>
        $"This result rests on data that have been withdrawn since ({(withdrawals is [_] ? "withdrawal" : "withdrawals")} {string.Join(", ", withdrawals)}).";

    /// <summary>Marks the results of the station, of those that borrow the series, and of those whose scale came through either.</summary>
    /// <param name="changed">Where other records count than before.</param>
    /// <param name="storedAt">When the first of the withdrawn records came.</param>
    public static async Task MarkAsync(NetworkDb db, Withdrawal withdrawal, Period changed, DateTime storedAt, CancellationToken cancellation) =>
        await db.Database.ExecuteSqlAsync(
            $"""
            UPDATE calibrations SET withdrawals = withdrawals || {withdrawal.Id}
            WHERE station_id = ANY ({await ReachedAsync(db, withdrawal, cancellation)})
                AND window_from < {changed.To} AND window_to > {changed.From} AND computed_at >= {storedAt}
                AND ({withdrawal.StationId} = coalesce(settings ->> {LoanOf(withdrawal.Series)}, station_id) OR EXISTS (
                    SELECT FROM json_array_elements(result -> 'sources') AS source, json_array_elements_text(source -> 'path') AS peer, stations
                    WHERE stations.id = peer AND {withdrawal.StationId} = coalesce(stations.settings ->> {LoanOf(withdrawal.Series)}, stations.id)))
            """,
            cancellation);

    public static async Task UnmarkAsync(NetworkDb db, Withdrawal withdrawal, CancellationToken cancellation) =>
        await db.Database.ExecuteSqlAsync(
            $"""
            UPDATE calibrations SET withdrawals = array_remove(withdrawals, {withdrawal.Id})
            WHERE station_id = ANY ({await ReachedAsync(db, withdrawal, cancellation)}) AND {withdrawal.Id} = ANY (withdrawals)
            """,
            cancellation);

    /// <summary>The withdrawals that took records while a result was being computed, and so could not mark it.</summary>
    public static async Task<long[]> MadeSinceAsync(NetworkDb db, CalibrationInput input, DateTime begunAt, CancellationToken cancellation)
    {
        string[] owners = [.. Enum.GetValues<SeriesKind>().Select(input.Site.OwnerOf).Distinct()];
        var made = await db.Withdrawals.AsNoTracking()
            .Where(withdrawal => owners.Contains(withdrawal.StationId) && withdrawal.MadeAt >= begunAt && withdrawal.Records > 0 && withdrawal.ReversedAt == null)
            .ToListAsync(cancellation);
        return [.. made.Where(withdrawal => input.Site.OwnerOf(withdrawal.Series) == withdrawal.StationId && input.Window.Stretches.Any(withdrawal.Period().Overlaps))
            .Select(withdrawal => withdrawal.Id)];
    }

    private static async Task<string[]> ReachedAsync(NetworkDb db, Withdrawal withdrawal, CancellationToken cancellation)
    {
        var owner = withdrawal.StationId;
        var users = await db.Stations.Where(row => row.Id == owner || row.GaugeFrom == owner || row.ExtinctionFrom == owner).Select(row => row.Id).ToArrayAsync(cancellation);
        return [.. users, .. (await db.FindLeaningAsync(users, cancellation)).Select(follower => follower.Id)];
    }

    // The field of a result's settings that names whose series it used.
    private static string LoanOf(SeriesKind series) => series switch
    {
        SeriesKind.Tips => "gaugeFrom",
        SeriesKind.Extinction => "extinctionFrom",
        _ => "id",
    };
}
