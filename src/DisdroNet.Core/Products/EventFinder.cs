namespace DisdroNet.Core.Products;

/// <summary>Finds events in steps that come one at a time, in order. It holds no more of them than the rule's gap.</summary>
public sealed class EventFinder(EventRule rule)
{
    // The steps since the last rainy one, which belong to the event only if more rain follows in time.
    private readonly List<ProductStep> lull = [];
    private RainEvent? open;

    internal bool KeepsSteps { get; init; }

    /// <returns>The event that this step shows to be over, if any.</returns>
    public RainEvent? Add(ProductStep step)
    {
        var ended = open is not null && step.Period.From - open.Period.To >= rule.Gap ? Finish() : null;
        if (step.State == StepState.Rain && step.Distribution!.WaterFluxMPerS >= rule.LightestRateMPerS)
        {
            open ??= new RainEvent(step.Period.From, KeepsSteps);
            lull.ForEach(open.Add);
            lull.Clear();
            open.Add(step);
        }
        else if (open is not null)
        {
            lull.Add(step);
        }

        return ended;
    }

    /// <returns>The event that the end of the steps cuts off, if any.</returns>
    public RainEvent? Finish()
    {
        var ended = open?.Summary.AccumulationM >= rule.LeastDepthM ? open : null;
        open = null;
        lull.Clear();
        return ended;
    }
}
