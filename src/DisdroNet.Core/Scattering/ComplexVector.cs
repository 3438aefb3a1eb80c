using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DisdroNet.Core.Scattering;

/// <summary>As many complex numbers as the processor works on at once.</summary>
internal readonly struct ComplexVector(Vector<double> real, Vector<double> imaginary)
{
    public readonly Vector<double> Real = real;
    public readonly Vector<double> Imaginary = imaginary;

    public Complex this[int lane] => new(Real[lane], Imaginary[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector Of(Complex value) => new(new Vector<double>(value.Real), new Vector<double>(value.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator +(ComplexVector left, ComplexVector right) => new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator -(ComplexVector left, ComplexVector right) => new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector left, ComplexVector right) =>
        new(left.Real * right.Real - left.Imaginary * right.Imaginary, left.Real * right.Imaginary + left.Imaginary * right.Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector left, Vector<double> right) => new(left.Real * right, left.Imaginary * right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector left, double right) => new(left.Real * right, left.Imaginary * right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector PlusProduct(ComplexVector value, Vector<double> factor) =>
        new(Vector.MultiplyAddEstimate(value.Real, factor, Real), Vector.MultiplyAddEstimate(value.Imaginary, factor, Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector Reciprocal() => new ComplexVector(Real, -Imaginary) * (Vector<double>.One / (Real * Real + Imaginary * Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Sum() => new(Vector.Sum(Real), Vector.Sum(Imaginary));
}

/// <summary>Values packed into vectors.</summary>
internal static class Lanes
{
    /// <summary>The last vector is filled up with the last value.</summary>
    public static Vector<double>[] Pack(IReadOnlyList<double> values)
    {
        var packed = new Vector<double>[(values.Count + Vector<double>.Count - 1) / Vector<double>.Count];
        var lanes = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        for (var i = 0; i < lanes.Length; i++)
        {
            lanes[i] = values[Math.Min(i, values.Count - 1)];
        }

        return packed;
    }

    public static Complex Lane(this ComplexVector[] packed, int index) => packed[index / Vector<double>.Count][index % Vector<double>.Count];
}
