using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Server.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Products;

/// <summary>Bounds on one query, checked before any record is read. Each check throws <see cref="BadInputException"/>. docs/research.md states them.</summary>
internal static class QueryLimits
{
    /// <summary>For a page or an analysis, which holds all its steps in memory: a month of minutes. A download holds a day of them.</summary>
    public const int MostSteps = 50_000;

    /// <summary>A century. More is a slip in a date.</summary>
    public const int MostDays = 36_600;

    /// <summary>In one day of a download, since that is read at once, and in all of an analysis.</summary>
    public const long MostDrops = 50_000_000;

    private const double DefaultStepS = 60;

    /// <returns>The value.</returns>
    public static double Require(double value, string name, double least, double most) =>
        value >= least && value <= most ? value : throw new BadInputException($"{name} is {value}, but must be from {least} to {most}.");

    public static TimeSpan StepOf(double? seconds) => TimeSpan.FromSeconds(
        Require(seconds ?? DefaultStepS, "stepS", ProductCalculator.ShortestStep.TotalSeconds, ProductCalculator.LongestStep.TotalSeconds));

    /// <summary>The span widened to whole steps, where one query may hold all of them in memory.</summary>
    public static async Task<Period> AdmitAsync(NetworkDb db, string[] stationIds, Period asked, TimeSpan step, CancellationToken cancellation)
    {
        var span = WholeSteps(asked, step, MostSteps);
        Check(await HoursOf(db, stationIds, span).SumAsync(tally => tally.Drops, cancellation), MostDrops, "drops", "Shorten it");
        return span;
    }

    /// <summary>The span widened to whole steps, where they can be computed a day at a time.</summary>
    public static async Task<Period> AdmitByDayAsync(NetworkDb db, string stationId, Period asked, TimeSpan step, CancellationToken cancellation)
    {
        var span = WholeSteps(asked, step, ProductCalculator.MostSteps);
        var flood = await HoursOf(db, [stationId], span).GroupBy(tally => tally.Hour.Date, (day, tallies) => new { Day = day, Drops = tallies.Sum(tally => tally.Drops) })
            .Where(day => day.Drops > MostDrops).OrderBy(day => day.Day).FirstOrDefaultAsync(cancellation);
        return flood is null ? span : throw new BadInputException(
            $"Station '{stationId}' has {flood.Drops:N0} drops on {flood.Day:yyyy-MM-dd}, and one day takes at most {MostDrops:N0}. Leave that day out, or withdraw its noise.");
    }

    private static Period WholeSteps(Period asked, TimeSpan step, int mostSteps)
    {
        if (asked.IsEmpty)
        {
            throw new BadInputException(
                $"The span ends at {asked.To:u}, which is not after its start at {asked.From:u}. An end that is left open is that of the record.");
        }

        Check(asked.Duration.TotalDays, MostDays, "days", "Shorten it");
        Check(asked.Duration / step, mostSteps, $"steps of {step.TotalSeconds} s", "Shorten it, or take a longer step");
        return ProductCalculator.WholeSteps(asked, step);
    }

    private static IQueryable<HourlyTally> HoursOf(NetworkDb db, string[] stationIds, Period span)
    {
        var firstHour = span.From.Floor(WetHour.Length);
        return db.HourlyTallies.Where(tally => stationIds.Contains(tally.StationId) && tally.Hour >= firstHour && tally.Hour < span.To);
    }

    private static void Check(double count, long most, string things, string advice)
    {
        if (count > most)
        {
            throw new BadInputException($"The span holds {Math.Ceiling(count):N0} {things}, and one query takes at most {most:N0}. {advice}.");
        }
    }
}
