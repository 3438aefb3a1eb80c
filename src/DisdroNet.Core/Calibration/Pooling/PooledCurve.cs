using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Calibration.Physical.Reporting;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Joins a station's own evidence with its maker's word, its peers' and its model's, and gives the result the curve that follows.</summary>
internal static class PooledCurve
{
    /// <summary>A maker's error may grow with size: by these multiples of its stated uncertainty in γ and in κ. Judgements.</summary>
    private const double MakersExponent = 1.0 / 3, MakersBend = 1.0 / 40;

    /// <summary>No size is known better than this. A judgement.</summary>
    private const double FinestMaker = 0.001;

    /// <summary>Its sizes hold over the range that such instruments are tested on.</summary>
    private const double MakersSmallestM = 0.5e-3, MakersLargestM = 5e-3;

    /// <summary>A sensor that reports sizes, with a stated uncertainty, has its maker as one more reference.</summary>
    public static CalibrationResult WithMaker(CalibrationResult result, Sensor sensor, double uncertainty)
    {
        var sigma = Math.Max(uncertainty, FinestMaker);
        var stated = new CurveBelief(
            Math.Log(SizeClass.AmplitudeOf(CurveBelief.CommonPivotM)),
            Gaussian.Independent([SizeGrid.LogSizeOf(CurveBelief.CommonPivotM), 1, 0], [sigma, MakersExponent * sigma, MakersBend * sigma]));
        var (joint, share, conflict) = Join(result.Evidence, stated.ToEvidence() with { SmallestM = MakersSmallestM, LargestM = MakersLargestM }, reportsSizes: true);
        result = result with
        {
            Evidence = joint,
            Sources = [.. Own(result, share), new ScaleSource(ScaleKind.Maker, [], share)],
            Flags = Flagged(result, conflict, FlagKind.ReferencesDisagree, "The station's reference and the maker's calibration disagree. The band holds both."),
        };
        return Conclude(result, sensor, joint, null, PoolingAdvice.ForMaker(uncertainty));
    }

    /// <param name="peers">Null where no peer could be matched.</param>
    /// <param name="shape">Null where the model has no other member to learn from.</param>
    public static CalibrationResult Of(CalibrationResult own, Sensor sensor, PeerEvidence? peers, ModelShape? shape)
    {
        if (peers is null)
        {
            return own.Evidence is null || shape is null ? own : Conclude(own, sensor, own.Evidence, shape, []);
        }

        var (joint, share, conflict) = Join(own.Evidence, peers.ToEvidence(doubtsGain: own.Evidence is null), own.FromSpectra == true);
        var result = own with
        {
            Sources = [.. Own(own, share), .. peers.Sources(share)],
            RainDepthM = own.RainDepthM > 0 ? own.RainDepthM : peers.DepthM,
            Flags = Flagged(own, conflict, FlagKind.PeersDisagree,
                "The station's own reference and its peers disagree. The band holds both; check the gauge, and the sensor's area."),
        };
        var outvoted = peers.Average.Outvoted;
        result = result with
        {
            Flags = outvoted.Count > 0
                ? Flagged(result, double.PositiveInfinity, FlagKind.PeersDisagree,
                    $"Peer '{outvoted[0]}' disagrees with the others, and was not used. Check its reference.")
                : Flagged(result, peers.Average.Conflict, FlagKind.PeersDisagree, "The peers disagree with each other. The band holds them all; check their references."),
        };
        return Conclude(result, sensor, joint, shape, PoolingAdvice.ForPeers(peers, result.RainDepthM));
    }

    private static IEnumerable<ScaleSource> Own(CalibrationResult result, double othersShare) =>
        result.Evidence is null ? [] : result.Sources.Select(source => source with { Share = source.Share * (1 - othersShare) });

    private static IReadOnlyList<Flag> Flagged(CalibrationResult result, double conflict, FlagKind kind, string detail) =>
        conflict > Contradiction.Certain ? [.. result.Flags.Append(new Flag(kind, result.Span!.Value, detail)).OrderBy(flag => flag.Period.From)] : result.Flags;

    /// <summary>Eq. E32.</summary>
    /// <returns>With the second's share in the scale, and the χ² between the two.</returns>
    private static (CurveEvidence Joint, double Share, double Conflict) Join(CurveEvidence? first, CurveEvidence second, bool reportsSizes)
    {
        if (first is null)
        {
            return (second, 1, 0);
        }

        var other = CurveBelief.Of(second).AboutCommonPivot(reportsSizes);
        var own = CurveBelief.Of(first).About(other.Pivot).Values;
        var conflict = own.Widened(Contradiction.Slack).DistanceTo(other.Values);

        // A gauge often says little of the shape, so only the part of the difference that the two both speak on is a contradiction.
        var difference = own.Given(other.Values).Mean - other.Values.Mean;
        var apart = Contradiction.ShareAt(conflict) * difference.OuterProduct(difference);
        var joint = own.Given(other.Values).Widened(apart);
        var share = Math.Clamp((own.Covariance + other.Values.Covariance).Solve(own.Covariance)[0, 0], 0, 1);
        var evidence = (other with { Values = joint }).ToEvidence() with
        {
            StormSigma = Math.Max(first.StormSigma, second.StormSigma),
            SmallestM = Math.Min(first.SmallestM, second.SmallestM),
            LargestM = Math.Max(first.LargestM, second.LargestM),
        };
        return (evidence, share, conflict);
    }

    private static CalibrationResult Conclude(CalibrationResult result, Sensor sensor, CurveEvidence evidence, ModelShape? shape, List<Remark> remarks)
    {
        var reportsSizes = result.FromSpectra == true;
        var (belief, largestM) = (CurveBelief.Of(evidence).AboutCommonPivot(reportsSizes), evidence.LargestM);
        var values = CurveBelief.PriorOf(reportsSizes, Parameters.ExponentPrior(reportsSizes), belief.AsPowerLaw(reportsSizes).Mean[1]).Given(belief.Values).Merged();
        if (shape?.Given(belief.Values) is var (ofModel, chance))
        {
            var fits = chance >= 0.5;
            (values, largestM) = fits ? (ofModel, Math.Max(largestM, shape.Lenders.Max(lender => lender.Member.Evidence.LargestM))) : (values, largestM);
            result = result with
            {
                Model = result.Model! with { Lenders = [.. shape.Lenders.Select(lender => lender.Member.Id).Order(StringComparer.Ordinal)], Fits = fits },
                Flags = Flagged(result, fits ? 0 : double.PositiveInfinity, FlagKind.ModelMismatch, PoolingAdvice.Mismatch(result.Model.Name)),
            };
        }

        var curve = Band.CurveOf((belief with { Values = values }).Curve, (i, j) => values.Covariance[i, j], evidence.StormSigma, (evidence.SmallestM, largestM));
        result = Band.IsWorthGiving(curve, result)
            ? result with { Curve = curve, Law = Band.NearestPowerLaw(curve), Spread = result.Spread ?? SpreadEstimate.Of(sensor, reportsSizes) }
            : result with { Curve = null, Law = null };
        return result with { Reasons = PoolingAdvice.ReasonsFor(result, remarks) };
    }
}
