using System.Numerics;
using System.Runtime.CompilerServices;

namespace DisdroNet.Core.Scattering;

/// <summary>A spherical Bessel function z at points of a surface, with the two forms of it that vector waves have. Each is indexed by degree, then by vector.</summary>
internal sealed class RadialFunctions
{
    /// <summary>The downward recurrence starts this far above both the degree and the turning region, where it has forgotten its start.</summary>
    private const int RunUp = 12;

    private RadialFunctions(int degree, int blocks) =>
        (Value, Derivative, Radial) =
        (Tables.Of<ComplexVector>(degree + 1, blocks), Tables.Of<ComplexVector>(degree + 1, blocks), Tables.Of<ComplexVector>(degree + 1, blocks));

    public ComplexVector[][] Value { get; }

    /// <summary>(x·z)′/x.</summary>
    public ComplexVector[][] Derivative { get; }

    /// <summary>n(n + 1)·z/x.</summary>
    public ComplexVector[][] Radial { get; }

    /// <summary>jₙ(index·x), for the field inside.</summary>
    public static RadialFunctions Regular(Vector<double>[] x, Complex index, int degree)
    {
        var functions = new RadialFunctions(degree, x.Length);
        for (var block = 0; block < x.Length; block++)
        {
            var argument = ComplexVector.Of(index) * x[block];
            functions.FillRegular(block, argument);
            functions.Derive(block, argument.Reciprocal());
        }

        return functions;
    }

    /// <summary>hₙ(x) = jₙ(x) + i·yₙ(x), for the field outside. Its real part is the regular function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RadialFunctions Outgoing(Vector<double>[] x, int degree)
    {
        var functions = new RadialFunctions(degree, x.Length);
        for (var block = 0; block < x.Length; block++)
        {
            functions.FillRegular(block, new ComplexVector(x[block], default));
            var (inverse, (sin, cos)) = (Vector<double>.One / x[block], Vector.SinCos(x[block]));
            var (before, y) = (sin * inverse, -cos * inverse);
            for (var n = 0; n <= degree; n++)
            {
                functions.Value[n][block] = new ComplexVector(functions.Value[n][block].Real, y);
                (before, y) = (y, y * inverse * (2 * n + 1) - before);
            }

            functions.Derive(block, new ComplexVector(inverse, default));
        }

        return functions;
    }

    // Upward recurrence is unstable for j, so the ratios jₙ/jₙ₋₁ are found downward and then multiplied up from j₀ = sin z/z.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRegular(int block, ComplexVector z)
    {
        var largest = Math.Max(z[0].Magnitude, z[Vector<double>.Count - 1].Magnitude);
        var (inverse, ratio) = (z.Reciprocal(), default(ComplexVector));
        for (var n = Math.Max(Value.Length, (int)(largest + 4 * Math.Cbrt(largest))) + RunUp; n > 0; n--)
        {
            ratio = (inverse * (2 * n + 1) - ratio).Reciprocal();
            if (n < Value.Length)
            {
                Value[n][block] = ratio;
            }
        }

        var ((sin, cos), grown, shrunk) = (Vector.SinCos(z.Real), Vector.Exp(z.Imaginary), Vector.Exp(-z.Imaginary));
        Value[0][block] = new ComplexVector(sin * (grown + shrunk), cos * (grown - shrunk)) * inverse * 0.5;
        for (var n = 1; n < Value.Length; n++)
        {
            Value[n][block] *= Value[n - 1][block];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Derive(int block, ComplexVector inverse)
    {
        for (var n = 1; n < Value.Length; n++)
        {
            var over = Value[n][block] * inverse;
            (Derivative[n][block], Radial[n][block]) = (Value[n - 1][block] - over * n, over * (n * (n + 1)));
        }
    }
}
