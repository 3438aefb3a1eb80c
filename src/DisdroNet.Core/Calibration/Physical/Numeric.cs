using System.Numerics;
using System.Runtime.CompilerServices;

namespace DisdroNet.Core.Calibration.Physical;

/// <summary>The little arithmetic on arrays that the method needs. Loading a library for it would take longer than a calibration.</summary>
internal static class Numeric
{
    /// <summary>The standard deviation of a normal variable over its median absolute deviation.</summary>
    public const double SigmasPerMad = 1.4826;

    public static double Square(double value) => value * value;

    public static double Hypot(double first, double second, double third = 0) => Math.Sqrt(first * first + second * second + third * third);

    public static double[] Tabulate(int count, Func<int, double> valueAt)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            values[i] = valueAt(i);
        }

        return values;
    }

    public static double Sum(double[] values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static double Mean(double[] values) => Sum(values) / Math.Max(1, values.Length);

    public static double Variance(double[] values) => Math.Max(0, Dot(values, values) / Math.Max(1, values.Length) - Square(Mean(values)));

    /// <summary>Zero for no values.</summary>
    public static double Median(ReadOnlySpan<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] left, double[] right)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(left, i) * new Vector<double>(right, i);
        }

        var sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Times(double[] left, double[] right)
    {
        var product = new double[left.Length];
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = left[i] * right[i];
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double[] target, double[] values, double factor)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }
}
