namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Keeps one sample in so many, without aliases. Output n stands at the time of input n·factor.</summary>
internal sealed class Decimator
{
    private readonly int factor;
    private readonly int kernelLength;

    // Every factor-th tap meets only every factor-th sample, so each such phase is an ordinary filter at the lower rate.
    private readonly float[][] phaseKernels;
    private float[] phaseSamples = [];
    private float[] held = [];
    private int heldCount;

    public Decimator(int factor)
    {
        var kernel = Fir.AntiAlias(factor);
        (this.factor, kernelLength) = (factor, kernel.Length);
        phaseKernels = [.. Enumerable.Range(0, factor).Select(phase => kernel.Where((_, tap) => tap % factor == phase).ToArray())];
    }

    /// <returns>The start of <paramref name="samples"/>, overwritten with the output.</returns>
    public Span<float> Process(Span<float> samples)
    {
        if (factor == 1 || samples.IsEmpty)
        {
            return samples;
        }

        Hold(samples);
        if (heldCount < kernelLength)
        {
            return [];
        }

        var output = samples[..((heldCount - kernelLength) / factor + 1)];
        output.Clear();
        for (var phase = 0; phase < factor; phase++)
        {
            var picked = phaseSamples.AsSpan(0, output.Length + phaseKernels[phase].Length - 1);
            Pick(held.AsSpan(phase), factor, picked);
            Fir.Accumulate(picked, phaseKernels[phase], output);
        }

        held.AsSpan((output.Length * factor)..heldCount).CopyTo(held);
        heldCount -= output.Length * factor;
        return output;
    }

    private static void Pick(ReadOnlySpan<float> samples, int stride, Span<float> picked)
    {
        for (int i = 0, from = 0; i < picked.Length; i++, from += stride)
        {
            picked[i] = samples[from];
        }
    }

    private void Hold(ReadOnlySpan<float> samples)
    {
        var isFirst = held.Length == 0;
        if (held.Length < samples.Length + kernelLength)
        {
            Array.Resize(ref held, samples.Length + kernelLength);
            phaseSamples = new float[held.Length / factor + 1];
        }

        if (isFirst)
        {
            heldCount = kernelLength / 2;
            held.AsSpan(0, heldCount).Fill(samples[0]);
        }

        samples.CopyTo(held.AsSpan(heldCount));
        heldCount += samples.Length;
    }
}
