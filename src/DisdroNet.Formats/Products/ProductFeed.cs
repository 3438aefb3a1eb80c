using System.Runtime.CompilerServices;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>A station's products whose steps are computed as they are read, so that a span of any length takes the same memory.</summary>
/// <param name="Header">The station, its calibrations and the choice of variables. Its own steps are not used.</param>
/// <param name="Span">Whole steps.</param>
/// <param name="Steps">In order of time. Each reading computes them again.</param>
public sealed record ProductFeed(ProductSet Header, Period Span, TimeSpan Step, IAsyncEnumerable<ProductStep> Steps)
{
    /// <summary>The calibrations that hold for some of the span, cut to it.</summary>
    public IReadOnlyList<CalibrationEpoch> Calibrations => Header.CalibrationsIn(Span);

    /// <summary>The steps in the span.</summary>
    public int Count => Span.IsEmpty ? 0 : (int)(Span.Duration.Ticks / Step.Ticks);

    public static ProductFeed Of(ProductSet products) =>
        new(products, products.Span, products.Steps is [var first, ..] ? first.Period.Duration : default, products.Steps.ToAsyncEnumerable());

    /// <summary>At most so many of the steps, for a plot. The highest rain rates and the gaps are kept.</summary>
    public ProductFeed Thinned(int mostSteps) => this with { Steps = Steps.ThinAsync(Count, mostSteps, step => step.Distribution?.RainRateMPerS.Value) };

    /// <summary>The same feed, which adds each step to a tally as it passes.</summary>
    public ProductFeed CountedIn(StepTally tally) => this with
    {
        Steps = Steps.Select(step =>
        {
            tally.Add(step);
            return step;
        }),
    };

    public async Task<ProductSet> ToSetAsync(CancellationToken cancellation) => Header with { Steps = await Steps.ToListAsync(cancellation) };

    public async IAsyncEnumerable<RainEvent> EventsAsync(EventRule rule, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var finder = new EventFinder(rule);
        await foreach (var step in Steps.WithCancellation(cancellation))
        {
            if (finder.Add(step) is { } ended)
            {
                yield return ended;
            }
        }

        if (finder.Finish() is { } last)
        {
            yield return last;
        }
    }

    internal async Task<StepTally> TallyAsync(CancellationToken cancellation)
    {
        var tally = new StepTally();
        await CountedIn(tally).Steps.CountAsync(cancellation);
        return tally;
    }
}
