using System.Numerics.Tensors;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Keeps one sample in so many, without aliases. Output n stands at the time of input n·factor.</summary>
internal sealed class Decimator(int factor)
{
    private readonly float[] kernel = Fir.AntiAlias(factor);
    private float[] held = [];
    private int heldCount;

    /// <returns>The start of <paramref name="samples"/>, overwritten with the output.</returns>
    public Span<float> Process(Span<float> samples)
    {
        if (factor == 1 || samples.IsEmpty)
        {
            return samples;
        }

        Hold(samples);
        var count = 0;
        for (; count * factor + kernel.Length <= heldCount; count++)
        {
            samples[count] = TensorPrimitives.Dot(held.AsSpan(count * factor, kernel.Length), kernel);
        }

        held.AsSpan((count * factor)..heldCount).CopyTo(held);
        heldCount -= count * factor;
        return samples[..count];
    }

    private void Hold(ReadOnlySpan<float> samples)
    {
        var isFirst = held.Length == 0;
        if (held.Length < samples.Length + kernel.Length)
        {
            Array.Resize(ref held, samples.Length + kernel.Length);
        }

        if (isFirst)
        {
            heldCount = kernel.Length / 2;
            held.AsSpan(0, heldCount).Fill(samples[0]);
        }

        samples.CopyTo(held.AsSpan(heldCount));
        heldCount += samples.Length;
    }
}
