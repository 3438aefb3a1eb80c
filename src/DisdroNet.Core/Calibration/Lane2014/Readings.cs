using DisdroNet.Core.Series;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>A reference's series, in which each sample stands for the sampling step centred on it.</summary>
internal sealed class Readings(ReadOnlyMemory<Sample> samples)
{
    private const double LeastCoverage = 0.5;

    private readonly TimeSpan halfStep = (samples.Span.SamplingStep() ?? TimeSpan.Zero) / 2;

    /// <summary>The mean over a period; null where the samples cover less than half of it.</summary>
    /// <param name="linear">Turns a value into one that can be averaged.</param>
    public double? MeanOver(Period period, Func<double, double>? linear = null)
    {
        var (sum, covered) = (0.0, 0.0);
        foreach (var (time, value) in samples.Within(new Period(period.From - halfStep, period.To + halfStep)).Span)
        {
            var share = new Period(time - halfStep, time + halfStep).Intersect(period).Duration / period.Duration;
            (sum, covered) = (sum + share * (linear?.Invoke(value) ?? value), covered + share);
        }

        return covered >= LeastCoverage && double.IsFinite(sum) ? sum / covered : null;
    }
}
