using DisdroNet.Core.Numerics;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>One instrument's wet steps, summed over any period.</summary>
internal sealed class Track
{
    /// <summary>The interval that is assumed of a logger which has not shown its own.</summary>
    private static readonly TimeSpan UnknownCadence = TimeSpan.FromHours(1);

    private readonly Sample[] steps;
    private readonly double[] sums;

    /// <param name="steps">Those above zero, in order of time.</param>
    public Track(IEnumerable<Sample> steps, Period reported)
    {
        this.steps = [.. steps];
        sums = Numeric.RunningSums(Array.ConvertAll(this.steps, step => step.Value));
        Cadence = this.steps.Zip(this.steps.Skip(1), (first, next) => next.Time - first.Time).Append(UnknownCadence).Min();
        Reported = reported;
    }

    public ReadOnlyMemory<Sample> Steps => steps;

    /// <summary>The time in which a step that is not listed was dry.</summary>
    public Period Reported { get; }

    /// <summary>The shortest time between two wet steps. A logger that writes totals holds its rain back for as long.</summary>
    public TimeSpan Cadence { get; }

    /// <summary>The rain that it can hold without showing any.</summary>
    public double ResolutionM { get; init; }

    public double In(Period period) => period.IsEmpty ? 0 : sums[Steps.Span.CountBefore(period.To)] - sums[Steps.Span.CountBefore(period.From)];

    /// <summary>Leaves out a total that may have begun before the period.</summary>
    public double SurelyIn(Period period) => In(period with { From = period.From + Cadence - WetStep.Length });

    public Track Scaled(double factor) => new(steps.Select(step => step with { Value = factor * step.Value }), Reported);
}
