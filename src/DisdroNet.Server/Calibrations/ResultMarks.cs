using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Marks the kept results that rest on withdrawn data. They stay, since someone may have used them.</summary>
internal static class ResultMarks
{
    public static string Sentence(long[] withdrawals) =>
        $"This result rests on data that have been withdrawn since ({(withdrawals is [_] ? "withdrawal" : "withdrawals")} {string.Join(", ", withdrawals)}).";

    /// <summary>Marks the results of the station, and of those that borrow the series.</summary>
    /// <param name="changed">Where other records count than before.</param>
    /// <param name="storedAt">When the first of the withdrawn records came.</param>
    public static Task MarkAsync(NetworkDb db, Withdrawal withdrawal, Period changed, DateTime storedAt, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            UPDATE calibrations SET withdrawals = withdrawals || {withdrawal.Id}
            WHERE station_id = ANY (ARRAY(SELECT id FROM stations WHERE {withdrawal.StationId} IN (id, gauge_from, extinction_from)))
                AND window_from < {changed.To} AND window_to > {changed.From} AND computed_at >= {storedAt}
                AND {withdrawal.StationId} = coalesce(settings ->> {LoanOf(withdrawal.Series)}, station_id)
            """,
            cancellation);

    public static Task UnmarkAsync(NetworkDb db, Withdrawal withdrawal, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync(
            $"""
            UPDATE calibrations SET withdrawals = array_remove(withdrawals, {withdrawal.Id})
            WHERE station_id = ANY (ARRAY(SELECT id FROM stations WHERE {withdrawal.StationId} IN (id, gauge_from, extinction_from)))
                AND {withdrawal.Id} = ANY (withdrawals)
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

    // The field of a result's settings that names whose series it used.
    private static string LoanOf(SeriesKind series) => series switch
    {
        SeriesKind.Tips => "gaugeFrom",
        SeriesKind.Extinction => "extinctionFrom",
        _ => "id",
    };
}
