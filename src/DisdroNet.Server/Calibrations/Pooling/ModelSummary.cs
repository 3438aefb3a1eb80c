using DisdroNet.Core.Calibration.Pooling;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>Enough of a model's shape to tell whether it has changed materially. No calibration uses these numbers.</summary>
internal sealed record ModelSummary(int Lenders, double? Spread, double Exponent, double ExponentSigma, double Bend, double BendSigma)
{
    /// <summary>What no number of members can narrow in γ and in κ, as in Eq. E26.</summary>
    private const double ExponentFloor = 0.005, BendFloor = 0.0004;

    /// <summary>A shift of this many standard deviations is material, and so is this change of one. Judgements.</summary>
    private const double MaterialSigmas = 0.5, MaterialNarrowing = 0.15;

    public static ModelSummary Of(IReadOnlyList<ModelMember> lenders, double? spread)
    {
        (double Mean, double Sigma) Pooled(int parameter, double floor)
        {
            var weighted = lenders
                .Select(lender => (Value: lender.Evidence.Values[parameter], Weight: 1 / (lender.Evidence.Covariance[4 * parameter] + floor * floor))).ToList();
            return weighted.Sum(one => one.Weight) is > 0 and var total
                ? (weighted.Sum(one => one.Weight * one.Value) / total, Math.Sqrt(1 / total + floor * floor))
                : default;
        }

        var (exponent, bend) = (Pooled(1, ExponentFloor), Pooled(2, BendFloor));
        return new ModelSummary(lenders.Count, spread, exponent.Mean, exponent.Sigma, bend.Mean, bend.Sigma);
    }

    public bool DiffersMateriallyFrom(ModelSummary old) => (Lenders, Spread) != (old.Lenders, old.Spread)
        || Math.Abs(Exponent - old.Exponent) > MaterialSigmas * ExponentSigma || Math.Abs(Bend - old.Bend) > MaterialSigmas * BendSigma
        || Math.Abs(ExponentSigma - old.ExponentSigma) > MaterialNarrowing * ExponentSigma;
}
