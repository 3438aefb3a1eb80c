using System.Numerics;
using System.Runtime.CompilerServices;

namespace DisdroNet.Core.Scattering;

/// <param name="Size">k times the radius of the sphere of equal volume.</param>
/// <param name="AxisRatio">The length of the axis of symmetry over the width.</param>
/// <param name="Index">The refractive index, whose imaginary part is positive for the time factor exp(−iωt).</param>
internal readonly record struct Spheroid(double Size, double AxisRatio, Complex Index)
{
    public double EquatorialSize => Size / Math.Cbrt(AxisRatio);
}

/// <summary>
/// k times the scattering amplitudes for one angle between beam and axis, polarised across the plane of the two and along it.
/// The backward ones are signed so that they are equal for a sphere.
/// </summary>
internal readonly record struct Amplitudes(Complex ForwardAcross, Complex ForwardAlong, Complex BackAcross, Complex BackAlong);

/// <summary>Rounding overtook the series for a drop that is too large and flat for its wavelength.</summary>
internal sealed class NoConvergenceException(string message) : ArithmeticException(message);

/// <summary>Scattering by a spheroid, by the T-matrix method. The series is lengthened until the amplitudes stand still.</summary>
internal static class TMatrix
{
    /// <summary>The relative change of the amplitudes, from one length to the next, at which the series has converged.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>Where rounding sets in before that, the best pair of lengths still counts if it agrees so well.</summary>
    private const double LoosestTolerance = 5e-4;

    /// <summary>Each system gains one wave of each kind.</summary>
    private const int DegreeStep = 2;

    private const int HighestDegree = 90;

    /// <summary>The search ends after so many lengths without a better agreement.</summary>
    private const int Patience = 5;

    /// <summary>The number of quadrature points is a multiple of this, which suits every length of vector.</summary>
    private const int PointStep = 8;

    /// <param name="cosines">Of the angles between the beam and the axis.</param>
    /// <exception cref="NoConvergenceException">No two lengths of the series agree.</exception>
    public static Amplitudes[] Scatter(Spheroid drop, IReadOnlyList<double> cosines)
    {
        var (packed, degree) = (Lanes.Pack(cosines), FirstDegree(drop));
        var last = Truncated(drop, degree, packed, cosines.Count);
        var (best, leastChange, bestDegree) = (last, double.PositiveInfinity, degree);
        while (leastChange > Tolerance && degree < Math.Min(HighestDegree, bestDegree + Patience * DegreeStep))
        {
            var next = Truncated(drop, degree += DegreeStep, packed, cosines.Count);
            if (Change(last, next) is var change && change < leastChange)
            {
                (best, leastChange, bestDegree) = (next, change, degree);
            }

            last = next;
        }

        return leastChange <= LoosestTolerance ? best : throw new NoConvergenceException(
            $"The T-matrix does not converge for a size parameter of {drop.Size:0.##} and an axis ratio of {drop.AxisRatio:0.###}.");
    }

    // Wiscombe's (1980) length for the enclosing sphere. A flat drop needs more, since it couples the waves inside, which are shorter.
    private static int FirstDegree(Spheroid drop) =>
        (int)(drop.EquatorialSize + 4 * Math.Cbrt(drop.EquatorialSize) + 1 + (1 - drop.AxisRatio) * (4 + drop.Index.Magnitude * drop.EquatorialSize));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Amplitudes[] Truncated(Spheroid drop, int degree, Vector<double>[] cosines, int count)
    {
        var points = PointStep * (int)Math.Ceiling((degree + 2) / Math.Sqrt(drop.AxisRatio) / PointStep);
        var (field, beam) = (new NullField(drop, degree, points), new AngularFunctions(cosines, degree));
        var (across, along) = (Tables.Of<ComplexVector>(2, cosines.Length), Tables.Of<ComplexVector>(2, cosines.Length));
        var wave = new Vector<double>[degree];

        // Higher orders than the enclosing sphere scatters pass the drop by.
        var highestOrder = Math.Min(degree, (int)(drop.EquatorialSize + 4 * Math.Cbrt(drop.EquatorialSize) + 2));
        for (var m = 0; m <= highestOrder; m++)
        {
            field.SetOrder(m);
            beam.SetOrder(m);
            var lowest = Math.Max(1, m);
            for (var parity = 0; parity < 2; parity++)
            {
                var t = field.Solve(lowest, parity);
                for (var block = 0; block < cosines.Length; block++)
                {
                    // The order −m scatters as m does.
                    across[parity][block] += Scattered(t, beam.Pi, beam.Tau, block) * (m == 0 ? 1 : 2);
                    along[parity][block] += Scattered(t, beam.Tau, beam.Pi, block) * (m == 0 ? 1 : 2);
                }

                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                ComplexVector Scattered(Complex[][] t, Vector<double>[][] electric, Vector<double>[][] magnetic, int block)
                {
                    for (var n = lowest; n <= degree; n++)
                    {
                        var isElectric = NullField.IsElectric(n, parity);
                        wave[n - lowest] = (isElectric ? electric : magnetic)[n][block] * ((isElectric ? n - 1 : n) / 2 % 2 == 0 ? 1.0 : -1.0);
                    }

                    return QuadraticForm(t, wave.AsSpan(0, degree - lowest + 1));
                }
            }
        }

        // Turning the scattered ray from forward to backward changes only the sign of the odd system.
        var (amplitudes, factor) = (new Amplitudes[count], new Complex(0, 2));
        for (var i = 0; i < count; i++)
        {
            var (evenAcross, oddAcross, evenAlong, oddAlong) = (across[0].Lane(i), across[1].Lane(i), along[0].Lane(i), along[1].Lane(i));
            amplitudes[i] = new Amplitudes(
                factor * (evenAcross + oddAcross), factor * (evenAlong + oddAlong), factor * (evenAcross - oddAcross), factor * (evenAlong - oddAlong));
        }

        return amplitudes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexVector QuadraticForm(Complex[][] matrix, ReadOnlySpan<Vector<double>> wave)
    {
        var sum = default(ComplexVector);
        for (var i = 0; i < wave.Length; i++)
        {
            var (row, product) = (matrix[i], default(ComplexVector));
            for (var j = 0; j < wave.Length; j++)
            {
                product = product.PlusProduct(ComplexVector.Of(row[j]), wave[j]);
            }

            sum = sum.PlusProduct(product, wave[i]);
        }

        return sum;
    }

    // Forward and backward are judged apart, since a large drop scatters far more forward. The result is NaN where a series overflowed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Change(Amplitudes[] before, Amplitudes[] after)
    {
        static double Power(Complex first, Complex second) =>
            first.Real * first.Real + first.Imaginary * first.Imaginary + second.Real * second.Real + second.Imaginary * second.Imaginary;

        double forward = 0, forwardChange = 0, back = 0, backChange = 0;
        for (var i = 0; i < after.Length; i++)
        {
            var (old, now) = (before[i], after[i]);
            (forward, back) = (forward + Power(now.ForwardAcross, now.ForwardAlong), back + Power(now.BackAcross, now.BackAlong));
            forwardChange += Power(now.ForwardAcross - old.ForwardAcross, now.ForwardAlong - old.ForwardAlong);
            backChange += Power(now.BackAcross - old.BackAcross, now.BackAlong - old.BackAlong);
        }

        return Math.Sqrt(Math.Max(forwardChange / forward, backChange / back));
    }
}
