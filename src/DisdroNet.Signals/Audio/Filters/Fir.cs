using System.Numerics;
using System.Runtime.InteropServices;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Finite filters, centred so that they delay nothing.</summary>
internal static class Fir
{
    /// <summary>A Gaussian of unit area. It never rings, so it keeps a pulse in one piece.</summary>
    /// <param name="width">The standard deviation, in samples.</param>
    public static float[] Gaussian(double width)
    {
        var half = (int)Math.Ceiling(5.2 * width);
        return WithUnitArea(half, offset => Math.Exp(-0.5 * offset * offset / (width * width)));
    }

    /// <summary>A sinc under a Blackman window, for keeping one sample in <paramref name="factor"/>.</summary>
    public static float[] AntiAlias(int factor)
    {
        var half = 6 * factor;
        return WithUnitArea(half, offset =>
            MathNet.Numerics.Trig.Sinc(0.9 * offset / factor) * (0.42 + 0.5 * double.CosPi(offset / half) + 0.08 * double.CosPi(2 * offset / half)));
    }

    /// <summary>Filters a signal that is longer than the kernel. Where the kernel overhangs an end, the nearest whole result stands in.</summary>
    public static void Apply(ReadOnlySpan<float> signal, ReadOnlySpan<float> kernel, Span<float> result)
    {
        var (half, count) = (kernel.Length / 2, signal.Length - kernel.Length + 1);
        var inner = result.Slice(half, count);
        inner.Clear();
        Accumulate(signal, kernel, inner);
        result[..half].Fill(inner[0]);
        result[(half + count)..signal.Length].Fill(inner[^1]);
    }

    /// <summary>Adds to each sum the product of the kernel with the signal from that index on.</summary>
    public static void Accumulate(ReadOnlySpan<float> signal, ReadOnlySpan<float> kernel, Span<float> sums)
    {
        // Four vectors at once hide the time that each addition takes.
        var (stride, i) = (4 * Vector<float>.Count, 0);
        for (; i + stride <= sums.Length; i += stride)
        {
            var totals = MemoryMarshal.Cast<float, Vector<float>>(sums.Slice(i, stride));
            Vector<float> a = totals[0], b = totals[1], c = totals[2], d = totals[3];
            for (var tap = 0; tap < kernel.Length; tap++)
            {
                var weight = new Vector<float>(kernel[tap]);
                var part = signal.Slice(i + tap, 4 * Vector<float>.Count);
                a = Vector.MultiplyAddEstimate(weight, new Vector<float>(part), a);
                b = Vector.MultiplyAddEstimate(weight, new Vector<float>(part[Vector<float>.Count..]), b);
                c = Vector.MultiplyAddEstimate(weight, new Vector<float>(part[(2 * Vector<float>.Count)..]), c);
                d = Vector.MultiplyAddEstimate(weight, new Vector<float>(part[(3 * Vector<float>.Count)..]), d);
            }

            (totals[0], totals[1], totals[2], totals[3]) = (a, b, c, d);
        }

        for (; i < sums.Length; i++)
        {
            for (var tap = 0; tap < kernel.Length; tap++)
            {
                sums[i] = float.MultiplyAddEstimate(kernel[tap], signal[i + tap], sums[i]);
            }
        }
    }

    private static float[] WithUnitArea(int half, Func<double, double> shape)
    {
        var taps = Enumerable.Range(-half, 2 * half + 1).Select(offset => shape(offset)).ToArray();
        var area = taps.Sum();
        return [.. taps.Select(tap => (float)(tap / area))];
    }
}
