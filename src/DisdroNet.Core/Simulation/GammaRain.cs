using System.Numerics.Tensors;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>Gamma distributions on the size classes that synthetic rain uses: 0.15 to 7 mm, each 8% wide.</summary>
internal static class GammaRain
{
    public const int ClassCount = 48;

    public static IReadOnlyList<SizeClass> Classes { get; } = [.. Enumerable.Range(0, ClassCount).Select(i => new SizeClass(Edge(i), Edge(i + 1)))];

    private static readonly FallingClass[] AtSeaLevel = FallingClass.Of(Classes, TrueFallSpeed.GunnKinzer1949, 0);
    private static readonly double[] LogCentres = [.. Classes.Select(size => Math.Log(size.CentreM / 1e-3))];

    /// <summary>Writes the drops per cubic metre of N(D) ∝ D^μ·exp(−(4 + μ)·D/Dm) that give a rain rate at sea level.</summary>
    public static void Fill(Span<double> perM3, double rateMPerS, double massDiameterM, double shape)
    {
        var rate = 0.0;
        for (var i = 0; i < ClassCount; i++)
        {
            // The width of a class grows with D, which adds one to the power.
            perM3[i] = Math.Exp((shape + 1) * LogCentres[i] - (4 + shape) * AtSeaLevel[i].Size.CentreM / massDiameterM);
            rate += perM3[i] * AtSeaLevel[i].RainRateMPerS;
        }

        TensorPrimitives.Multiply(perM3, rateMPerS / rate, perM3);
    }

    private static double Edge(int index) => 0.15e-3 * Math.Pow(7 / 0.15, (double)index / ClassCount);
}
