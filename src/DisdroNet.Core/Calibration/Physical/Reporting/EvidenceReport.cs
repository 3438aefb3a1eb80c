using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Calibration.Physical.Screening;
using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Physical.Reporting;

/// <summary>What a network needs to know of a fit.</summary>
internal static class EvidenceReport
{
    /// <summary>A fit with a larger allowance, one standard deviation of ln D, may have a fault in its shape too. A judgement.</summary>
    private const double LargestSoundAllowance = 0.02;

    public static ScaleSource SourceOf(Fit fit) => new(
        fit.References[0].Reference switch { GaugeReference => ScaleKind.Gauge, ExtinctionReference => ScaleKind.Laser, _ => ScaleKind.Radar }, [], 1);

    /// <summary>Eq. E25: fits once more with the bend free, and takes the priors of the curve out of the answer.</summary>
    /// <param name="free">A fit in which each mixture was one wide normal distribution.</param>
    public static CurveEvidence EvidenceOf(Fit free, IEnumerable<Allowance> allowances)
    {
        var solution = new ModelAverage(free.Refit(free.Problem with { IsBendFree = true }));
        var (fit, places) = (solution.Fit, solution.Fit.Curve.Places);
        var sigmas = Matrix<double>.Build.DenseOfDiagonalArray([.. places.Select(place => fit.Objective.Priors[place].Sigma)]);
        var (scale, prior) = (sigmas.Inverse(), Vector<double>.Build.Dense([.. places.Select(place => fit.Objective.Priors[place].Mean)]));
        var (values, vague) = (Vector<double>.Build.Dense([.. places.Select(place => fit.Values[place])]), CurveBelief.Vague);

        // In the priors' own units they are the identity. Averaging over flaws can leave a direction wider than its prior, which then says nothing.
        var axes = (scale * Matrix<double>.Build.Dense(3, 3, (i, j) => solution.Covariance[places[i], places[j]]) * scale).Evd(Symmetricity.Symmetric);
        var (information, weighted) = (vague.Covariance.Inverse(), vague.Covariance.Solve(vague.Mean));
        foreach (var (index, axis) in axes.EigenVectors.EnumerateColumnsIndexed())
        {
            if (axes.D[index, index] is > 0 and < 1 and var variance)
            {
                var along = scale * axis;
                information += (1 / variance - 1) * along.OuterProduct(along);
                weighted += (along * values / variance - along * prior) * along;
            }
        }

        var (allowance, (smallest, largest)) = (Band.Allowed(allowances), Band.MeasuredSizes(fit));
        var belief = new CurveBelief(fit.Problem.Pivot, Gaussian.FromInformation(information, weighted).Widened(Gaussian.Variances(allowance, 0, 0)));
        return belief.ToEvidence() with
        {
            StormSigma = Band.OfOneStorm(fit.References[0]),
            SmallestM = smallest,
            LargestM = largest,
            LendsShape = allowance <= LargestSoundAllowance && solution.StopReason == StopReason.Converged,
        };
    }
}
