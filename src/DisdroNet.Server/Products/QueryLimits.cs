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
    /// <summary>A month of minutes. The steps are what a query holds in memory; the drops pass through a day at a time.</summary>
    public const int MostSteps = 50_000;

    public const int MostDays = 1100;

    public const long MostDrops = 50_000_000;

    private const double DefaultStepS = 60;

    /// <returns>The value.</returns>
    public static double Require(double value, string name, double least, double most) =>
        value >= least && value <= most ? value : throw new BadInputException($"{name} is {value}, but must be from {least} to {most}.");

    public static TimeSpan StepOf(double? seconds) => TimeSpan.FromSeconds(
        Require(seconds ?? DefaultStepS, "stepS", ProductCalculator.ShortestStep.TotalSeconds, ProductCalculator.LongestStep.TotalSeconds));

    /// <summary>The span widened to whole steps, where one query may ask for it.</summary>
    public static async Task<Period> AdmitAsync(NetworkDb db, string[] stationIds, Period asked, TimeSpan step, CancellationToken cancellation)
    {
        if (asked.IsEmpty)
        {
            throw new BadInputException(
                $"The span ends at {asked.To:u}, which is not after its start at {asked.From:u}. An end that is left open is that of the record.");
        }

        Check(asked.Duration.TotalDays, MostDays, "days", "Shorten it");
        Check(asked.Duration / step, MostSteps, $"steps of {step.TotalSeconds} s", "Shorten it, take a longer step");
        var span = ProductCalculator.WholeSteps(asked, step);
        var firstHour = span.From.Floor(WetHour.Length);
        var drops = await db.HourlyTallies.Where(tally => stationIds.Contains(tally.StationId) && tally.Hour >= firstHour && tally.Hour < span.To)
            .SumAsync(tally => tally.Drops, cancellation);
        Check(drops, MostDrops, "drops", "Shorten it");
        return span;
    }

    private static void Check(double count, long most, string things, string advice)
    {
        if (count > most)
        {
            throw new BadInputException(
                $"The span holds {Math.Ceiling(count):N0} {things}, and one query takes at most {most:N0}. {advice}, or export the raw data and use 'disdronet products'.");
        }
    }
}
