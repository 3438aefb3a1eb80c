using System.Collections.Concurrent;
using System.Numerics;

namespace DisdroNet.Core.Scattering;

/// <summary>
/// The echo of a drop of any size, for one radar and one temperature. It is a Chebyshev series in each half millimetre,
/// which is solved when a drop first falls in it.
/// </summary>
internal sealed class EchoTable
{
    /// <summary>Every setting converges up to this diameter.</summary>
    public const double SureM = 7.99e-3;

    private const double LargestM = 10e-3;
    private const double PieceM = 0.5e-3;
    private const int Nodes = 8;

    /// <summary>A diameter that rounding has put just under a break in the law of shape belongs above it.</summary>
    private const double RoundingM = 1e-12;

    /// <summary>Some 6 MB.</summary>
    private const int MostKept = 500;

    private static readonly double[] Edges =
        [.. Enumerable.Range(0, (int)Math.Round(LargestM / PieceM) + 1).Select(i => Math.Round(i * PieceM, 9)).Union(DropShapes.Breaks).Order()];

    private static readonly ConcurrentDictionary<RadarSettings, EchoTable> Kept = [];

    private readonly Orientations orientations;
    private readonly Complex index;
    private readonly Lazy<Echo[]>[] pieces;

    internal EchoTable(RadarSettings radar, double temperatureC)
    {
        (orientations, index) = (new Orientations(radar), Water.RefractiveIndex(radar.FrequencyHz, temperatureC));
        pieces = [.. Edges.Zip(Edges[1..], (from, to) => new Lazy<Echo[]>(() => Solve(from, to)))];
    }

    public static EchoTable For(RadarSettings radar, double temperatureC)
    {
        var key = radar with { TemperatureC = temperatureC };
        if (!Kept.ContainsKey(key) && Kept.Count >= MostKept)
        {
            Kept.Clear();
        }

        return Kept.GetOrAdd(key, _ => new EchoTable(radar, temperatureC));
    }

    /// <returns><see cref="Echo.Unknown"/> above 10 mm, and where the T-matrix does not converge.</returns>
    public Echo At(double diameterM)
    {
        if (!(diameterM > 0 && diameterM <= LargestM))
        {
            return Echo.Unknown;
        }

        var found = Edges.AsSpan().BinarySearch(diameterM + RoundingM);
        var piece = Math.Min(found < 0 ? ~found - 1 : found, pieces.Length - 1);
        var (series, x) = (pieces[piece].Value, 2 * (diameterM - Edges[piece]) / (Edges[piece + 1] - Edges[piece]) - 1);
        var (next, afterNext) = (default(Echo), default(Echo));
        for (var order = Nodes - 1; order > 0; order--)
        {
            (next, afterNext) = (series[order] + next * (2 * x) - afterNext, next);
        }

        return TimesRayleigh(series[0] * 0.5 + next * x - afterNext, diameterM * diameterM * diameterM);
    }

    // What is interpolated is the echo over D⁶ backward and over D³ forward, which tends to a constant for small drops.
    private static Echo TimesRayleigh(Echo echo, double cube) => echo.Scaled(cube * cube, cube);

    private Echo[] Solve(double fromM, double toM)
    {
        var (values, series) = (new Echo[Nodes], new Echo[Nodes]);
        Parallel.For(0, Nodes, (node, loop) =>
        {
            var diameter = double.Lerp(fromM, toM, (1 + double.CosPi((node + 0.5) / Nodes)) / 2);
            try
            {
                values[node] = TimesRayleigh(orientations.EchoOf(diameter, index), Math.Pow(diameter, -3));
            }
            catch (NoConvergenceException)
            {
                values[node] = Echo.Unknown;
                loop.Stop();
            }
        });

        for (var order = 0; order < Nodes; order++)
        {
            for (var node = 0; node < Nodes; node++)
            {
                series[order] += values[node] * (2.0 / Nodes * double.CosPi(order * (node + 0.5) / Nodes));
            }
        }

        return series;
    }
}
