using System.Numerics.Tensors;
using DisdroNet.Core.Products;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Network;

/// <summary>Pearson's correlation between stations, against the distance between them.</summary>
/// <param name="RainRate">Over the steps in which it rains at either station.</param>
/// <param name="MassWeightedDiameter">Over the steps in which both count enough drops to show a distribution.</param>
/// <param name="Reflectivity">In dBZ, over those same steps.</param>
public sealed record Variability(Correlogram RainRate, Correlogram MassWeightedDiameter, Correlogram Reflectivity)
{
    internal static Variability Of(IReadOnlyList<Site> sites) => new(
        Correlogram.Of(sites, step => step.Distribution!.RainRateMPerS.Value, ignoreBothZero: true),
        Correlogram.Of(sites, step => step.CanBeFitted ? step.Distribution!.MassWeightedDiameterM?.Value : null, ignoreBothZero: false),
        Correlogram.Of(sites, step => step.CanBeFitted ? step.Distribution!.ReflectivityDbz?.Value : null, ignoreBothZero: false));
}

/// <param name="Steps">How many steps the correlation rests on.</param>
public sealed record StationPair(string FirstId, string SecondId, double DistanceM, double Correlation, int Steps);

/// <param name="Pairs">By rising distance. A pair with fewer than 30 steps in common is left out.</param>
/// <param name="Decay">Null with fewer than three pairs, or where they show no decay.</param>
public sealed record Correlogram(IReadOnlyList<StationPair> Pairs, CorrelationDecay? Decay)
{
    private const int FewestSteps = 30;

    internal static Correlogram Of(IReadOnlyList<Site> sites, Func<ProductStep, double?> quantity, bool ignoreBothZero)
    {
        var series = sites.Select(site => (site.Station, Values: Array.ConvertAll(site.Steps, step => step is null ? null : quantity(step)))).ToList();
        List<StationPair> pairs =
        [
            .. from first in series.Index()
               from second in series.Skip(first.Index + 1)
               let common = Common(first.Item.Values, second.Values, ignoreBothZero)
               where common.First.Count >= FewestSteps
               let correlation = Correlation.Pearson(common.First, common.Second)
               where double.IsFinite(correlation)
               let distance = RainNetwork.PlaceOf(first.Item.Station).DistanceTo(RainNetwork.PlaceOf(second.Station))
               orderby distance
               select new StationPair(first.Item.Station.Id, second.Station.Id, distance, correlation, common.First.Count),
        ];
        return new Correlogram(pairs, CorrelationDecay.Fit(pairs));
    }

    private static (List<double> First, List<double> Second) Common(double?[] first, double?[] second, bool ignoreBothZero)
    {
        (List<double> First, List<double> Second) common = ([], []);
        for (var i = 0; i < first.Length; i++)
        {
            if (first[i] is { } one && second[i] is { } other && !(ignoreBothZero && one == 0 && other == 0))
            {
                common.First.Add(one);
                common.Second.Add(other);
            }
        }

        return common;
    }
}

/// <summary>ρ(d) = ρ₀·exp(−(d/d₀)^s).</summary>
/// <param name="Nugget">ρ₀: the correlation of two stations side by side, which their sampling noise keeps below 1.</param>
/// <param name="DistanceM">d₀. Beyond the widest pair of stations, it is an extrapolation.</param>
/// <param name="Shape">s, which is held at 1 with fewer than six pairs.</param>
public sealed record CorrelationDecay(double Nugget, double DistanceM, double Shape)
{
    private const int FewestPairs = 3;
    private const int FewestPairsForShape = 6;

    public double At(double distanceM) => Nugget * Math.Exp(-Math.Pow(distanceM / DistanceM, Shape));

    /// <summary>Least squares on a grid of d₀ and s, since the three constants trade off so freely that a descent can run away.</summary>
    internal static CorrelationDecay? Fit(IReadOnlyList<StationPair> pairs)
    {
        if (pairs.Count < FewestPairs || pairs.Max(pair => pair.DistanceM) is not (> 0 and var widest))
        {
            return null;
        }

        var scales = Generate.LogSpaced(401, Math.Log10(widest) - 2, Math.Log10(widest) + 2);
        var (observed, model) = (pairs.Select(pair => pair.Correlation).ToArray(), new double[pairs.Count]);
        (CorrelationDecay Decay, double Misfit) Try(double[] powers, double scale, double shape)
        {
            TensorPrimitives.Multiply(powers, -Math.Pow(scale, -shape), model);
            TensorPrimitives.Exp<double>(model, model);
            var (overlap, squares) = (TensorPrimitives.Dot<double>(model, observed), TensorPrimitives.SumOfSquares<double>(model));
            var nugget = squares > 0 ? Math.Clamp(overlap / squares, 0, 1) : 0;
            return (new CorrelationDecay(nugget, scale, shape), nugget * (nugget * squares - 2 * overlap));
        }

        var trials =
            from shape in pairs.Count < FewestPairsForShape ? [1] : Generate.LinearSpaced(31, 0.5, 2)
            let powers = pairs.Select(pair => Math.Pow(pair.DistanceM, shape)).ToArray()
            from scale in scales
            select Try(powers, scale, shape);
        var best = trials.MinBy(trial => trial.Misfit).Decay;
        return best.Nugget > 0 && best.DistanceM > scales[0] && best.DistanceM < scales[^1] ? best : null;
    }
}
