using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DisdroNet.Core.Scattering;

/// <summary>
/// Waterman's (1971) null-field equations for one spheroid, cut off at one degree: T = −RgQ·Q⁻¹, as Mishchenko, Travis and Lacis (2002, ch. 5) set them out.
/// The axis of symmetry parts the equations by azimuthal order. The equator's mirror parts each order again, into two systems that have one wave
/// of each degree, magnetic and electric by turns, and it halves the surface. Lengths are in units of 1/k.
/// </summary>
internal sealed class NullField
{
    /// <summary>The electric and the magnetic field each have two components along the surface.</summary>
    private const int Components = 4;

    private readonly int degree;
    private readonly Complex index;
    private readonly Vector<double>[] weights;
    private readonly Vector<double>[] slopes;
    private readonly RadialFunctions inside;
    private readonly RadialFunctions outside;
    private readonly AngularFunctions angles;
    private readonly ComplexVector[][] outerWaves;
    private readonly ComplexVector[] innerWave;
    private readonly Complex[][] equations;

    /// <param name="points">Of the quadrature from pole to equator. A multiple of the length of a vector.</param>
    public NullField(Spheroid drop, int degree, int points)
    {
        var rule = GaussRule.Of(2 * points);
        var cosines = Lanes.Pack(rule.Nodes[..points]);
        (this.degree, index, weights, slopes) = (degree, drop.Index, Lanes.Pack(rule.Weights[..points]), new Vector<double>[cosines.Length]);

        var (equator, pole, radii) = (Math.Pow(drop.EquatorialSize, -2), Math.Pow(drop.EquatorialSize * drop.AxisRatio, -2), new Vector<double>[cosines.Length]);
        foreach (var (block, cos) in cosines.Index())
        {
            var sinSquared = (Vector<double>.One - cos) * (Vector<double>.One + cos);
            var squared = Vector<double>.One / (sinSquared * equator + cos * cos * pole);
            (radii[block], slopes[block]) = (Vector.SquareRoot(squared), squared * Vector.SquareRoot(sinSquared) * cos * (pole - equator));
            weights[block] *= squared;
        }

        (inside, outside, angles) = (RadialFunctions.Regular(radii, index, degree), RadialFunctions.Outgoing(radii, degree), new AngularFunctions(cosines, degree));
        (outerWaves, innerWave) = (Tables.Of<ComplexVector>(degree, Components * cosines.Length), new ComplexVector[Components * cosines.Length]);
        equations = Tables.Of<Complex>(degree, 2 * degree);
    }

    /// <summary>Whether, in the system of one parity, the wave of degree n is the electric one.</summary>
    public static bool IsElectric(int n, int parity) => (n + parity) % 2 == 1;

    public void SetOrder(int m) => angles.SetOrder(m);

    /// <summary>
    /// −T for one parity of the order that was set, transposed, from the lowest degree up. Electric waves are scaled by i, which makes the phases of
    /// a plane wave real. The rows are overwritten by the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[][] Solve(int lowest, int parity)
    {
        var size = degree - lowest + 1;
        for (var i = 0; i < size; i++)
        {
            FillOuter(outerWaves[i], lowest + i, IsElectric(lowest + i, parity));
        }

        for (var i = 0; i < size; i++)
        {
            FillInner(lowest + i, IsElectric(lowest + i, parity));
            for (var j = 0; j < size; j++)
            {
                (equations[i][j], equations[i][size + j]) = Integrate(innerWave, outerWaves[j]);
            }
        }

        Eliminate(size);
        return equations;
    }

    // An element of RgQ is the sum of an inner wave's components times the real parts of an outer wave's. Q takes the imaginary parts too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Complex Regular, Complex Outgoing) Integrate(ReadOnlySpan<ComplexVector> inner, ReadOnlySpan<ComplexVector> outer)
    {
        var (withJ, withY) = (default(ComplexVector), default(ComplexVector));
        for (var i = 0; i < inner.Length; i++)
        {
            withJ = withJ.PlusProduct(inner[i], outer[i].Real);
            withY = withY.PlusProduct(inner[i], outer[i].Imaginary);
        }

        var (regular, singular) = (withJ.Sum(), withY.Sum());
        return (regular, new Complex(regular.Real - singular.Imaginary, regular.Imaginary + singular.Real));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(Span<Complex> row, ReadOnlySpan<Complex> other, Complex factor)
    {
        var from = MemoryMarshal.Cast<Complex, Vector128<double>>(other);
        var i = 0;
        var (real, imaginary) = (Vector128.Create(factor.Real), Vector128.Create(-factor.Imaginary, factor.Imaginary));
        foreach (ref var value in MemoryMarshal.Cast<Complex, Vector128<double>>(row))
        {
            var term = from[i++];
            value -= term * real + Vector128.Shuffle(term, Vector128.Create(1, 0)) * imaginary;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (ComplexVector PiZ, ComplexVector TauZ, ComplexVector PiDerivative, ComplexVector Meridional) Parts(RadialFunctions radial, int n, int block)
    {
        var (value, derivative, pi, tau) = (radial.Value[n][block], radial.Derivative[n][block], angles.Pi[n][block], angles.Tau[n][block]);
        return (value * pi, value * tau, derivative * pi, derivative * tau + radial.Radial[n][block] * (angles.D[n][block] * slopes[block]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillOuter(ComplexVector[] wave, int n, bool isElectric)
    {
        for (var (block, i) = (0, 0); block < weights.Length; block++, i += Components)
        {
            var ((piZ, tauZ, piDerivative, meridional), weight) = (Parts(outside, n, block), weights[block]);
            wave[i] = (isElectric ? piDerivative : tauZ) * -weight;
            wave[i + 1] = (isElectric ? meridional : piZ) * -weight;
            wave[i + 2] = isElectric ? tauZ * weight : piDerivative * -weight;
            wave[i + 3] = isElectric ? piZ * -weight : meridional * weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillInner(int n, bool isElectric)
    {
        var relative = ComplexVector.Of(index);
        for (var (block, i) = (0, 0); block < weights.Length; block++, i += Components)
        {
            var (piZ, tauZ, piDerivative, meridional) = Parts(inside, n, block);
            innerWave[i] = relative * (isElectric ? piZ : meridional);
            innerWave[i + 1] = relative * (isElectric ? tauZ : piDerivative);
            innerWave[i + 2] = isElectric ? meridional : piZ * -1;
            innerWave[i + 3] = isElectric ? piDerivative * -1 : tauZ;
        }
    }

    // Gaussian elimination of [RgQᵀ | Qᵀ] with partial pivoting, which leaves (RgQ·Q⁻¹)ᵀ on the left.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int size)
    {
        for (var k = 0; k < size; k++)
        {
            var (column, pivot) = (size + k, k);
            for (var row = k + 1; row < size; row++)
            {
                pivot = SizeOf(equations[row][column]) > SizeOf(equations[pivot][column]) ? row : pivot;
            }

            (equations[k], equations[pivot]) = (equations[pivot], equations[k]);
            var inverse = Complex.Reciprocal(equations[k][column]);
            foreach (ref var value in equations[k].AsSpan(0, 2 * size))
            {
                value *= inverse;
            }

            for (var row = k + 1; row < size; row++)
            {
                Subtract(equations[row].AsSpan(0, 2 * size), equations[k], equations[row][column]);
            }
        }

        for (var k = size - 1; k > 0; k--)
        {
            for (var row = 0; row < k; row++)
            {
                Subtract(equations[row].AsSpan(0, size), equations[k], equations[row][size + k]);
            }
        }

        static double SizeOf(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);
    }
}
