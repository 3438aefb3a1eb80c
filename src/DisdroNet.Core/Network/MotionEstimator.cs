using System.Numerics.Tensors;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Network;

/// <summary>
/// A pattern that moves with velocity U reaches a station Δx away later by Δx·p, where p = U/|U|² is its slowness.
/// This finds the p under which the changes of rain at all near pairs of stations line up best.
/// </summary>
internal static class MotionEstimator
{
    private const double SlowestMPerS = 2;
    private const double FastestMPerS = 50;
    private const int MostPairs = 200;
    private const int MostLags = 360;
    private const double LeastCorrelation = 0.15;
    private const int FewestChanges = 20;

    /// <summary>The network's width across its length, below which motion across it cannot be seen.</summary>
    private const double LeastBreadth = 0.1;

    public static Velocity? Estimate(IReadOnlyList<Site> sites, TimeSpan step)
    {
        var series = sites.Select(site => (site.Place, Changes: ChangesOf(site)))
            .Where(site => site.Changes.Count(change => change != 0) >= FewestChanges)
            .ToList();
        var near = from first in series.Index()
                   from second in series.Skip(first.Index + 1)
                   let offset = second.Place - first.Item.Place
                   orderby offset.Squared
                   select (Offset: offset, First: first.Item.Changes, Second: second.Changes);
        var pairs = near.Take(MostPairs).Select(pair => new Pair(pair.Offset, pair.First, pair.Second, step.TotalSeconds)).ToList();
        if (series.Count < 3 || IsLine(pairs))
        {
            return null;
        }

        double Agreement(Horizontal slowness) => pairs.Average(pair => pair.CorrelationAt(slowness));

        var best = default(Horizontal);
        for (var (reach, nodes) = (1 / SlowestMPerS, 40); reach > 1e-4; (reach, nodes) = (reach / nodes * 1.5, 5))
        {
            best = Around(best, reach, nodes).MaxBy(Agreement);
        }

        var speed = 1 / Math.Sqrt(best.Squared);
        return speed is >= SlowestMPerS and <= FastestMPerS && Agreement(best) >= LeastCorrelation
            ? new Velocity(best.East * speed * speed, best.North * speed * speed)
            : null;
    }

    private static IEnumerable<Horizontal> Around(Horizontal middle, double reach, int nodes) =>
        from east in Enumerable.Range(-nodes, 2 * nodes + 1)
        from north in Enumerable.Range(-nodes, 2 * nodes + 1)
        select middle + reach / nodes * new Horizontal(east, north);

    private static bool IsLine(List<Pair> pairs)
    {
        var offsets = Matrix<double>.Build.DenseOfRowArrays(pairs.Select(pair => new[] { pair.Offset.East, pair.Offset.North }));
        var extents = offsets.Svd(computeVectors: false).S;
        return extents[1] <= LeastBreadth * extents[0];
    }

    /// <summary>Changes of √R over a minute or a step. Slow trends say nothing of lags, and the root keeps one burst from deciding.</summary>
    private static double[] ChangesOf(Site site)
    {
        var roots = Array.ConvertAll(site.Steps, step => step is null ? (double?)null : Math.Sqrt(step.Distribution!.RainRateMPerS.Value));
        var span = Math.Max(1, (int)(TimeSpan.FromMinutes(1) / site.Steps.First(step => step is not null)!.Period.Duration));
        return [.. roots.Zip(roots.Skip(span), (before, after) => after - before ?? 0)];
    }

    private sealed class Pair
    {
        private readonly CubicSpline correlationOfLag;
        private readonly double longestLagS;

        public Pair(Horizontal offset, double[] first, double[] second, double stepS)
        {
            var most = Math.Min(Math.Min(MostLags, first.Length / 3), 2 + (int)(Math.Sqrt(offset.Squared) / SlowestMPerS / stepS));
            var norm = TensorPrimitives.Norm<double>(first) * TensorPrimitives.Norm<double>(second);
            double Correlation(int lag) => TensorPrimitives.Dot<double>(
                first.AsSpan(Math.Max(0, -lag), first.Length - Math.Abs(lag)), second.AsSpan(Math.Max(0, lag), first.Length - Math.Abs(lag))) / norm;

            var lags = Enumerable.Range(-most, 2 * most + 1).ToList();
            correlationOfLag = CubicSpline.InterpolateNatural(lags.Select(lag => lag * stepS), lags.Select(Correlation));
            (Offset, longestLagS) = (offset, most * stepS);
        }

        public Horizontal Offset { get; }

        public double CorrelationAt(Horizontal slowness) =>
            Offset.Dot(slowness) is var lag && Math.Abs(lag) <= longestLagS ? correlationOfLag.Interpolate(lag) : 0;
    }
}
