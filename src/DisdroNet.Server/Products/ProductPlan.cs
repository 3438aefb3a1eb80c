using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Server.Stations;

namespace DisdroNet.Server.Products;

/// <summary>A query of one station that has been checked, before any record is read.</summary>
/// <param name="Span">Whole steps.</param>
internal sealed record ProductPlan(StationRow Station, Period Span, TimeSpan Step)
{
    private static readonly TimeSpan[] LongerSteps = [TimeSpan.FromMinutes(5), TimeSpan.FromMinutes(10), TimeSpan.FromHours(1), TimeSpan.FromHours(6), TimeSpan.FromDays(1)];

    public bool SilenceIsDry { get; init; }

    public bool AsReported { get; init; }

    public bool WithoutRadar { get; init; }

    public RadarSettings? Radar { get; init; }

    public long Steps => Span.Duration.Ticks / Step.Ticks;

    /// <summary>With a step so long that all the steps may be in memory at once.</summary>
    public ProductPlan Coarsened()
    {
        var step = LongerSteps.Where(longer => longer > Step).Prepend(Step).First(length => Span.Duration / length <= QueryLimits.MostSteps);
        return this with { Step = step, Span = ProductCalculator.WholeSteps(Span, step) };
    }
}
