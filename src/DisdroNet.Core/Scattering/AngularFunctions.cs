using System.Numerics;
using System.Runtime.CompilerServices;

namespace DisdroNet.Core.Scattering;

/// <summary>
/// The functions of the polar angle in vector spherical waves, for one azimuthal order m at a time: d, π = m·d/sin θ and τ = dd/dθ.
/// They are scaled so that ∫(π² + τ²)·sin θ dθ = 1. Each is indexed by degree, then by vector of angles.
/// </summary>
internal sealed class AngularFunctions(Vector<double>[] cosines, int degree)
{
    public Vector<double>[][] D { get; } = Table(cosines, degree);

    public Vector<double>[][] Pi { get; } = Table(cosines, degree);

    public Vector<double>[][] Tau { get; } = Table(cosines, degree);

    /// <summary>By the recurrence of the normalised associated Legendre functions, and its derivative. Nothing is divided by sin θ, so the poles are safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetOrder(int m)
    {
        var first = Math.Sqrt(0.5);
        for (var n = 1; n <= m; n++)
        {
            first *= Math.Sqrt((2 * n + 1.0) / (2 * n));
        }

        for (var block = 0; block < cosines.Length; block++)
        {
            var cos = cosines[block];
            var sin = Vector.SquareRoot((Vector<double>.One - cos) * (Vector<double>.One + cos));
            var (d, pi) = (new Vector<double>(first), Vector<double>.Zero);
            for (var n = 1; n <= m; n++)
            {
                (d, pi) = (d * sin, d * m);
            }

            var tau = pi * cos;
            var (dBefore, piBefore, tauBefore, factorBefore) = (Vector<double>.Zero, Vector<double>.Zero, Vector<double>.Zero, 1.0);
            for (var n = m; n <= degree; n++)
            {
                var scale = 1 / Math.Sqrt(Math.Max(1, n * (n + 1)));
                (D[n][block], Pi[n][block], Tau[n][block]) = (d * scale, pi * scale, tau * scale);

                var (factor, back) = (Math.Sqrt((4.0 * (n + 1) * (n + 1) - 1) / ((n + 1) * (n + 1) - m * m)), 1 / factorBefore);
                (tauBefore, tau) = (tau, (cos * tau - sin * d - tauBefore * back) * factor);
                (piBefore, pi) = (pi, (cos * pi - piBefore * back) * factor);
                (dBefore, d) = (d, (cos * d - dBefore * back) * factor);
                factorBefore = factor;
            }
        }
    }

    private static Vector<double>[][] Table(Vector<double>[] cosines, int degree) => Tables.Of<Vector<double>>(degree + 1, cosines.Length);
}

internal static class Tables
{
    public static T[][] Of<T>(int rows, int columns)
    {
        var table = new T[rows][];
        for (var row = 0; row < rows; row++)
        {
            table[row] = new T[columns];
        }

        return table;
    }
}
