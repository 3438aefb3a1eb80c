using DisdroNet.Core.Calibration;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Testing.Trials;

/// <summary>How a scenario went over many seeds. Errors and bands are of the stations that got a curve.</summary>
public sealed record TrialScore(IReadOnlyList<Trial> Trials)
{
    public double MedianError => ErrorQuantile(0.5);

    public double MedianHalfWidth => Answered.Select(trial => trial.Result.Curve!.WidestHalfWidth).Median();

    /// <summary>The share of the true sizes, five at each station, that lie in the band.</summary>
    public double Coverage => Answered.Select(trial => trial.Truth.ShareInBand(trial.Result.Curve!)).Mean();

    /// <summary>The share of the stations whose band holds all five.</summary>
    public double WholeCoverage => Answered.Select(trial => trial.Truth.ShareInBand(trial.Result.Curve!) == 1 ? 1.0 : 0.0).Mean();

    private IEnumerable<Trial> Answered => Trials.Where(trial => trial.Result.Curve is not null);

    /// <summary>Runs the seeds from 1 up.</summary>
    public static TrialScore Of(int stations, Func<int, Scenario> scenarioOf) =>
        new([.. Enumerable.Range(1, stations).AsParallel().AsOrdered().Select(seed => scenarioOf(seed).Run())]);

    public double ErrorQuantile(double share) => Answered.Select(trial => trial.SizeError).Quantile(share);

    public double ShareOf(Func<Trial, bool> condition) => (double)Trials.Count(condition) / Trials.Count;

    public double ShareOf(Verdict verdict) => ShareOf(trial => trial.Result.Verdict == verdict);
}
