namespace DisdroNet.Core.Products;

/// <summary>What makes a rain event.</summary>
public sealed record EventRule
{
    /// <summary>A step is rainy from this rate up. The default is 0.1 mm/h.</summary>
    internal double LightestRateMPerS { get; init; } = 0.1e-3 / 3600;

    /// <summary>This long without a rainy step ends an event.</summary>
    public TimeSpan Gap { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Events with less rain are left out.</summary>
    internal double LeastDepthM { get; init; } = 0.1e-3;
}

/// <summary>A spell of rain, from its first rainy step to its last.</summary>
public sealed class RainEvent
{
    private readonly DistributionSum rain = new();
    private readonly List<ProductStep>? steps;
    private ProductStep totals;
    private ProductStep? summary;
    private TimeSpan known;

    internal RainEvent(DateTime start, bool keepsSteps) =>
        (totals, steps) = (new ProductStep(new Period(start, start), StepState.Rain) { Verdict = Calibration.Verdict.Calibrated }, keepsSteps ? [] : null);

    /// <summary>All the steps of the event, with any dry, missing or uncalibrated ones inside it. An <see cref="EventFinder"/> keeps none.</summary>
    public IReadOnlyList<ProductStep> Steps => steps ?? [];

    /// <summary>The event as one step that was observed only while it rained: its mean spectrum, with its fits and totals.</summary>
    public ProductStep Summary => summary ??= totals with { Distribution = rain.Mean() };

    /// <summary>The relations among its steps, and the radar's bias in them.</summary>
    public StepTally Tally { get; } = new();

    public Period Period => totals.Period;

    public double PeakRateMPerS { get; private set; }

    public double PeakReflectivityDbz { get; private set; } = double.NegativeInfinity;

    /// <summary>The share of the event whose rain is known. Below 1, the totals lack whatever fell in the rest.</summary>
    public double Coverage => known / Period.Duration;

    /// <param name="steps">In order of time. Steps of about a minute suit the default rule.</param>
    public static IReadOnlyList<RainEvent> Find(IReadOnlyList<ProductStep> steps, EventRule? rule = null)
    {
        var finder = new EventFinder(rule ?? new EventRule()) { KeepsSteps = true };
        List<RainEvent?> found = [.. steps.Select(finder.Add), finder.Finish()];
        return [.. found.OfType<RainEvent>()];
    }

    internal void Add(ProductStep step)
    {
        steps?.Add(step);
        Tally.Add(step);
        known += step.Distribution is null ? TimeSpan.Zero : step.Observed;
        totals = totals with { Period = totals.Period with { To = step.Period.To }, Marks = totals.Marks | step.Marks };
        if (step is { State: StepState.Rain, Distribution: { } distribution })
        {
            rain.Add(distribution, step.Observed);
            PeakRateMPerS = Math.Max(PeakRateMPerS, distribution.WaterFluxMPerS);
            PeakReflectivityDbz = Math.Max(PeakReflectivityDbz, distribution.ReflectivityDbz!.Value.Value);
            totals = totals with
            {
                Observed = totals.Observed + step.Observed,
                Drops = totals.Drops + step.Drops,
                Verdict = step.Verdict < totals.Verdict ? step.Verdict : totals.Verdict,
            };
        }
    }
}
