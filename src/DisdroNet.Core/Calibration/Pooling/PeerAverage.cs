using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Eq. E31: one curve from the matches with several peers, whose errors are partly the same.</summary>
internal sealed class PeerAverage
{
    /// <summary>
    /// Half of a link's variance is the sensor's own site, and so in every link. Gauges of one network are also of one make, in one wind,
    /// so half of their variance is taken as shared too.
    /// </summary>
    public const double LeastCorrelation = 0.5;

    private readonly List<PeerMatch> matches;
    private readonly List<Gaussian> links;
    private readonly List<Matrix<double>> ofLinks;
    private readonly List<Matrix<double>> ofPeers;

    /// <param name="matches">At least one.</param>
    public PeerAverage(List<PeerMatch> matches)
    {
        this.matches = matches;
        var pivot = matches[0].Link.Pivot;
        links = matches.ConvertAll(match => match.Link.About(pivot).Values);
        ofLinks = links.ConvertAll(link => Root(link.Covariance));
        ofPeers = [.. matches.Select((match, i) => Root(match.Calibrations
            .Select(epoch => epoch.Share * new CurveBelief(pivot, links[i]).CovarianceLike(epoch.Result.Curve!)).Aggregate((sum, next) => sum + next)))];

        var all = Enumerable.Range(0, matches.Count).ToList();
        var used = all.FindAll(i => all.Count < 3 || !IsOutvoted(i, all));
        Weights = WeightsFor(matches.Count, used, (i, j) => CurveBelief.VarianceOfSizes(Between(i, j)));
        var pairs = used.SelectMany(i => used.Select(j => (First: i, Second: j))).ToList();
        var mean = used.Select(i => Weights[i] * links[i].Mean).Aggregate((sum, next) => sum + next);
        var covariance = pairs.Select(pair => Weights[pair.First] * Weights[pair.Second] * Between(pair.First, pair.Second)).Aggregate((sum, next) => sum + next);

        // Where peers contradict each other and none is outvoted, either may be right, whatever its weight.
        Conflict = pairs.Max(pair => DistanceBetween(pair.First, pair.Second));
        var apart = used.Select(i => (links[i].Mean - mean).OuterProduct(links[i].Mean - mean) / used.Count).Aggregate((sum, next) => sum + next);
        Curve = new CurveBelief(pivot, new Gaussian(mean, covariance + Contradiction.ShareAt(Conflict) * apart));
        Outvoted = [.. all.Except(used).Select(i => matches[i].PeerId)];
    }

    public CurveBelief Curve { get; }

    /// <summary>One for each match. They add up to 1.</summary>
    public double[] Weights { get; }

    /// <summary>The peers that contradict two others that agree.</summary>
    public List<string> Outvoted { get; }

    /// <summary>The largest χ² between two of the others.</summary>
    public double Conflict { get; }

    /// <summary>The weights that give the least variance, with none below zero.</summary>
    public static double[] WeightsFor(int count, List<int> used, Func<int, int, double> covarianceOf)
    {
        var solved = Matrices.Factorise(used.Count, (i, j) => covarianceOf(used[i], used[j])).Solve(Vector<double>.Build.Dense(used.Count, 1));
        return solved.Minimum() < 0
            ? WeightsFor(count, [.. used.Where((_, i) => i != solved.MinimumIndex())], covarianceOf)
            : Numeric.Tabulate(count, i => used.Contains(i) ? solved[used.IndexOf(i)] / solved.Sum() : 0);
    }

    private static Matrix<double> Root(Matrix<double> covariance) => Matrices.Factorise(3, (i, j) => covariance[i, j] + (i == j ? 1e-14 : 0)).Factor;

    public static IEnumerable<string> StationsBehind(PeerMatch match) =>
        match.Calibrations.SelectMany(epoch => epoch.Result.Sources).SelectMany(source => source.Path).Append(match.PeerId);

    private bool IsOutvoted(int odd, List<int> all)
    {
        var others = all.FindAll(i => i != odd);
        return others.TrueForAll(i => DistanceBetween(odd, i) > Contradiction.Certain && others.TrueForAll(j => DistanceBetween(i, j) < Contradiction.Suspect))
            && others.Exists(i => others.Exists(j => !ShareSource(i, j)));
    }

    private bool ShareSource(int first, int second) => StationsBehind(matches[first]).Intersect(StationsBehind(matches[second])).Any();

    private double DistanceBetween(int first, int second)
    {
        var (difference, shared) = (links[first].Mean - links[second].Mean, Between(first, second));
        return first == second ? 0 : difference * (Between(first, first) + Between(second, second) - 2 * shared + Contradiction.Slack).Solve(difference);
    }

    private Matrix<double> Between(int first, int second)
    {
        var covariance = (first == second ? 1 : LinkCorrelation(matches[first], matches[second])) * ofLinks[first].TransposeAndMultiply(ofLinks[second])
            + (ShareSource(first, second) ? 1 : LeastCorrelation) * ofPeers[first].TransposeAndMultiply(ofPeers[second]);
        return (covariance + covariance.Transpose()) / 2;
    }

    // Two peers that stand together, far from the sensor, saw the same other rain. The variance of a difference grows with the distance.
    private static double LinkCorrelation(PeerMatch first, PeerMatch second)
    {
        const double ofSiteKm = 0.05;
        var apartKm = ofSiteKm + (first.Rain.Peer.Station.DistanceTo(second.Rain.Peer.Station) ?? Separation.UnknownM) / 1000;
        var (one, other) = (ofSiteKm + first.Separation.Km, ofSiteKm + second.Separation.Km);
        return Math.Clamp((one + other - apartKm) / (2 * Math.Sqrt(one * other)), LeastCorrelation, 0.95);
    }
}
