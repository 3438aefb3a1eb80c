using DisdroNet.Core.Calibration;

namespace DisdroNet.Core.Products;

/// <summary>What makes a rain event.</summary>
public sealed record EventRule
{
    /// <summary>A step is rainy from this rate up. The default is 0.1 mm/h.</summary>
    public double LightestRateMPerS { get; init; } = 0.1e-3 / 3600;

    /// <summary>This long without a rainy step ends an event.</summary>
    public TimeSpan Gap { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Events with less rain are left out.</summary>
    public double LeastDepthM { get; init; } = 0.1e-3;
}

/// <summary>A spell of rain, from its first rainy step to its last.</summary>
public sealed class RainEvent
{
    private RainEvent(IReadOnlyList<ProductStep> steps)
    {
        var rain = steps.Where(step => step.State == StepState.Rain).ToList();
        Steps = steps;
        RainTime = TimeSpan.FromTicks(rain.Sum(step => step.Observed.Ticks));
        Mean = DropSizeDistribution.Mean(rain.Select(step => (step.Distribution!, step.Observed)));
        PeakRateMPerS = rain.Max(step => step.Distribution!.WaterFluxMPerS);
        PeakReflectivityDbz = rain.Max(step => step.Distribution!.ReflectivityDbz!.Value.Value);
        Verdict = rain.Min(step => step.Verdict);
    }

    /// <summary>All the steps of the event, with any dry, missing or uncalibrated ones inside it.</summary>
    public IReadOnlyList<ProductStep> Steps { get; }

    public Period Period => Steps[0].Period.Hull(Steps[^1].Period);

    /// <summary>The observed time of the steps with sized drops.</summary>
    public TimeSpan RainTime { get; }

    /// <summary>The mean spectrum over <see cref="RainTime"/>.</summary>
    public DropSizeDistribution Mean { get; }

    public double PeakRateMPerS { get; }

    public double PeakReflectivityDbz { get; }

    /// <summary>The worst among the steps with sized drops.</summary>
    public Verdict Verdict { get; }

    public Estimate DepthM
    {
        get
        {
            var ((rate, low, high), seconds) = (Mean.RainRateMPerS, RainTime.TotalSeconds);
            return new Estimate(rate * seconds, low * seconds, high * seconds);
        }
    }

    public double KineticEnergyJPerM2 => Mean.KineticEnergyFluxWPerM2 * RainTime.TotalSeconds;

    public long Drops => Steps.Sum(step => step.Drops);

    /// <summary>The share of the event whose rain is known. Below 1, the depth is too low by whatever fell in the rest.</summary>
    public double Coverage => Steps.Where(step => step.Distribution is not null).Sum(step => step.Observed.TotalSeconds) / Period.Duration.TotalSeconds;

    public StepMarks Marks => Steps.Aggregate(StepMarks.None, (marks, step) => marks | step.Marks);

    /// <param name="steps">In order of time. Steps of about a minute suit the default rule.</param>
    public static IReadOnlyList<RainEvent> Find(IReadOnlyList<ProductStep> steps, EventRule? rule = null)
    {
        rule ??= new EventRule();
        List<(int First, int Last)> spells = [];
        foreach (var (index, step) in steps.Index())
        {
            if (step.State != StepState.Rain || step.Distribution!.WaterFluxMPerS < rule.LightestRateMPerS)
            {
                continue;
            }

            if (spells.Count > 0 && step.Period.From - steps[spells[^1].Last].Period.To < rule.Gap)
            {
                spells[^1] = (spells[^1].First, index);
            }
            else
            {
                spells.Add((index, index));
            }
        }

        return
        [
            .. spells.Select(spell => new RainEvent([.. steps.Take(spell.First..(spell.Last + 1))]))
                .Where(found => found.DepthM.Value >= rule.LeastDepthM),
        ];
    }
}
