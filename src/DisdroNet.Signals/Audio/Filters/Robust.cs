using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Statistics that a few large drops cannot move.</summary>
internal static class Robust
{
    // The standard deviation of normal noise over the median of its magnitude.
    private const float DeviationPerMedian = 1.4826f;

    /// <summary>The standard deviation of normal noise about zero, from the median of its magnitude.</summary>
    public static float Deviation(ReadOnlySpan<float> values) => DeviationPerMedian * MagnitudeQuantile(values, 0.5);

    public static double Deviation(ReadOnlySpan<double> values) => Deviation(Array.ConvertAll(values.ToArray(), value => (float)value));

    /// <summary>The magnitude that this share of the values stay within, to 1%.</summary>
    public static float MagnitudeQuantile(ReadOnlySpan<float> values, double share)
    {
        // Positive floats are ordered as their bits are, so the answer is found a bit at a time by counting, far faster than by sorting.
        var (rank, bits) = ((int)(share * values.Length), 0);
        for (var bit = 1 << 30; bit >= 1 << 16 && !values.IsEmpty; bit >>= 1)
        {
            bits |= CountBelow(values, BitConverter.Int32BitsToSingle(bits | bit)) <= rank ? bit : 0;
        }

        return BitConverter.Int32BitsToSingle(bits);
    }

    public static double Median(IEnumerable<double> values) => ArrayStatistics.MedianInplace(values.ToArray());

    private static int CountBelow(ReadOnlySpan<float> values, float limit)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var (limits, counts) = (new Vector<float>(limit), Vector<int>.Zero);
        foreach (var vector in vectors)
        {
            counts -= Vector.LessThan(Vector.Abs(vector), limits);
        }

        var count = Vector.Sum(counts);
        foreach (var value in values[(vectors.Length * Vector<float>.Count)..])
        {
            count += Math.Abs(value) < limit ? 1 : 0;
        }

        return count;
    }
}
