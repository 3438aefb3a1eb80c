using System.Collections.Concurrent;
using System.Numerics.Tensors;
using DisdroNet.Core.Products;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Network;

/// <summary>A station's part in an interpolation.</summary>
/// <param name="Weight">The weights add up to 1, and some may be negative.</param>
internal readonly record struct Witness(int Site, Reading Reading, double Weight);

/// <summary>
/// Ordinary kriging (Cressie 1993, section 3.2) in the frame of a moving pattern. Each station is read at the time when the rain in question
/// passes closest to it. A lapse of time counts as distance too, because the pattern changes as it moves.
/// </summary>
internal sealed class DriftInterpolator(RainNetwork network, Velocity motion, double reachM)
{
    /// <summary>The distance that a second is worth: a shower's width over its life.</summary>
    private const double ChangeMPerS = 2;

    /// <summary>The variance of a station's sampling noise over that of the rain.</summary>
    private const double Nugget = 0.03;

    private const int MostWitnesses = 8;

    // The lag Δx·slowness makes |Δx − U·lag|² + (c·lag)² least.
    private readonly Horizontal slowness = 1 / (motion.Vector.Squared + ChangeMPerS * ChangeMPerS) * motion.Vector;
    private readonly ConcurrentDictionary<UInt128, double[][]> inverses = new();

    /// <summary>A quantity that is never negative, interpolated as a power of itself so that one heavy shower does not swamp its neighbours.</summary>
    public static double Blend(Witness[] witnesses, Func<DropSizeDistribution, double> quantity, double power) =>
        Math.Pow(Math.Max(0, witnesses.Sum(witness => witness.Weight * Math.Pow(witness.Reading.Of(quantity), power))), 1 / power);

    /// <summary>The nearest stations within reach that observed the rain at a place on the ground. Empty where there are none.</summary>
    /// <param name="delayOf">For each station, seconds to add to the time.</param>
    public Witness[] Witnesses(Horizontal place, DateTime time, Func<Site, double> delayOf)
    {
        List<(int Site, double Distance, Reading Reading)> near = [];
        for (var i = 0; i < network.Sites.Count; i++)
        {
            var site = network.Sites[i];
            var offset = site.Place - place;
            var distance = DistanceOf(offset);
            if (distance < reachM && site.ReadingAt(network.PositionOf(time, delayOf(site) + offset.Dot(slowness))) is { } reading)
            {
                near.Add((i, distance, reading));
            }
        }

        if (near.Count > MostWitnesses)
        {
            near = [.. near.OrderBy(station => station.Distance).Take(MostWitnesses).OrderBy(station => station.Site)];
        }

        if (near.Count == 0)
        {
            return [];
        }

        var key = near.Aggregate(UInt128.Zero, (bits, station) => (bits << 16) | (ushort)(station.Site + 1));
        var inverse = inverses.GetOrAdd(key, _ => Invert(near.ConvertAll(station => network.Sites[station.Site].Place)));
        double[] correlations = [.. near.Select(station => CorrelationAt(station.Distance)), 1];
        return [.. near.Select((station, i) => new Witness(station.Site, station.Reading, TensorPrimitives.Dot<double>(inverse[i], correlations)))];
    }

    private double DistanceOf(Horizontal offset) => Math.Sqrt(Math.Max(0, offset.Squared - offset.Dot(slowness) * offset.Dot(motion.Vector)));

    /// <summary>Matérn's with smoothness 3/2, which has fallen to 0.2 at the reach.</summary>
    private double CorrelationAt(double distanceM) => (1 + 3 * distanceM / reachM) * Math.Exp(-3 * distanceM / reachM);

    /// <summary>The kriging matrix depends on which stations take part and not on the place, so one inverse serves a whole region.</summary>
    private double[][] Invert(List<Horizontal> places) =>
        Matrix<double>.Build.Dense(places.Count + 1, places.Count + 1, (i, j) =>
            i == places.Count || j == places.Count ? (i == j ? 0 : 1) : CorrelationAt(DistanceOf(places[i] - places[j])) + (i == j ? Nugget : 0))
        .Inverse()
        .ToRowArrays();
}
