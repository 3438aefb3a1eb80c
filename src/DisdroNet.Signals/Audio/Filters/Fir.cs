using System.Numerics;
using System.Numerics.Tensors;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Symmetric filters, which delay nothing.</summary>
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
        var half = 8 * factor;
        return WithUnitArea(half, offset =>
            MathNet.Numerics.Trig.Sinc(0.9 * offset / factor) * (0.42 + 0.5 * double.CosPi(offset / half) + 0.08 * double.CosPi(2 * offset / half)));
    }

    /// <summary>Filters a signal that is longer than the kernel. Where the kernel overhangs an end, the nearest whole result stands in.</summary>
    public static void Apply(ReadOnlySpan<float> signal, ReadOnlySpan<float> kernel, Span<float> result)
    {
        var (half, count, lanes) = (kernel.Length / 2, signal.Length - kernel.Length + 1, Vector<float>.Count);
        var inner = result.Slice(half, count);
        var i = 0;
        for (; i + 4 * lanes <= count; i += 4 * lanes)
        {
            // Four sums at once hide the time that each addition takes.
            Vector<float> a = default, b = default, c = default, d = default;
            for (var tap = 0; tap < kernel.Length; tap++)
            {
                var weight = new Vector<float>(kernel[tap]);
                var part = signal.Slice(i + tap, 4 * Vector<float>.Count);
                a += weight * new Vector<float>(part);
                b += weight * new Vector<float>(part[Vector<float>.Count..]);
                c += weight * new Vector<float>(part[(2 * Vector<float>.Count)..]);
                d += weight * new Vector<float>(part[(3 * Vector<float>.Count)..]);
            }

            a.CopyTo(inner[i..]);
            b.CopyTo(inner[(i + lanes)..]);
            c.CopyTo(inner[(i + 2 * lanes)..]);
            d.CopyTo(inner[(i + 3 * lanes)..]);
        }

        for (; i < count; i++)
        {
            inner[i] = TensorPrimitives.Dot(signal.Slice(i, kernel.Length), kernel);
        }

        result[..half].Fill(inner[0]);
        result[(half + count)..signal.Length].Fill(inner[^1]);
    }

    private static float[] WithUnitArea(int half, Func<double, double> shape)
    {
        var taps = Enumerable.Range(-half, 2 * half + 1).Select(offset => shape(offset)).ToArray();
        var area = taps.Sum();
        return [.. taps.Select(tap => (float)(tap / area))];
    }
}
