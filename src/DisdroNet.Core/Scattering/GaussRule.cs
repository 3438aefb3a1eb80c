using System.Collections.Concurrent;

namespace DisdroNet.Core.Scattering;

/// <summary>Gauss–Legendre quadrature on −1 to 1, to the last digit. The surface integrals cancel so far that MathNet's ten digits are too few.</summary>
/// <param name="Nodes">Falling.</param>
internal sealed record GaussRule(double[] Nodes, double[] Weights)
{
    private const int NewtonSteps = 6;

    private static readonly ConcurrentDictionary<int, GaussRule> Known = [];

    public static GaussRule Of(int points) => Known.GetOrAdd(points, Compute);

    public IEnumerable<(double Node, double Weight)> Over(double from, double to) =>
        Nodes.Zip(Weights, (node, weight) => (double.Lerp(from, to, (1 + node) / 2), weight * (to - from) / 2));

    private static GaussRule Compute(int points)
    {
        var rule = new GaussRule(new double[points], new double[points]);
        for (var i = 0; i < points; i++)
        {
            var (node, slope) = (double.CosPi((i + 0.75) / (points + 0.5)), 0.0);
            for (var step = 0; step < NewtonSteps; step++)
            {
                var (before, legendre) = (1.0, node);
                for (var n = 2; n <= points; n++)
                {
                    (before, legendre) = (legendre, ((2 * n - 1) * node * legendre - (n - 1) * before) / n);
                }

                slope = points * (before - node * legendre) / ((1 - node) * (1 + node));
                node -= legendre / slope;
            }

            (rule.Nodes[i], rule.Weights[i]) = (node, 2 / ((1 - node) * (1 + node) * slope * slope));
        }

        return rule;
    }
}
