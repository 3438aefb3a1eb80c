namespace DisdroNet.Signals.Audio.Filters;

/// <summary>
/// The optional band-pass stages of Lane et al. (2014), section 5.1. A chain of second-order sections in double precision
/// stays stable at orders and cut-offs where one long polynomial does not.
/// </summary>
internal sealed class Butterworth(FilterStage? highPass, FilterStage? lowPass, int sampleRateHz)
{
    // Keeps the state out of the subnormal numbers, which are slow, in digital silence.
    private const double Trickle = 1e-30;

    private readonly Section[] sections = [.. Design(highPass, sampleRateHz, isHighPass: true), .. Design(lowPass, sampleRateHz, isHighPass: false)];
    private float? firstSample;

    /// <summary>Filters in place. The first sample counts as zero, so that an offset does not strike the filter as a step.</summary>
    public void Process(Span<float> samples)
    {
        if (sections.Length == 0 || samples.IsEmpty)
        {
            return;
        }

        var zero = firstSample ??= samples[0];
        foreach (ref var sample in samples)
        {
            double value = sample - zero;
            foreach (ref var section in sections.AsSpan())
            {
                value = section.Next(value + Trickle);
            }

            sample = (float)value;
        }
    }

    // The bilinear transform of each pair of analogue poles, and of the real pole that an odd order has.
    private static IEnumerable<Section> Design(FilterStage? stage, int sampleRateHz, bool isHighPass)
    {
        if (stage is not var (cutoffHz, order))
        {
            yield break;
        }

        var (k, sign) = (double.TanPi(cutoffHz / sampleRateHz), isHighPass ? -1 : 1);
        for (var pair = 0; pair < order / 2; pair++)
        {
            var damping = 2 * k * double.SinPi((2 * pair + 1) / (2.0 * order));
            var a0 = 1 + damping + k * k;
            var gain = (isHighPass ? 1 : k * k) / a0;
            yield return new Section(gain, 2 * sign * gain, gain, 2 * (k * k - 1) / a0, (1 - damping + k * k) / a0);
        }

        if (order % 2 == 1)
        {
            var gain = (isHighPass ? 1 : k) / (1 + k);
            yield return new Section(gain, sign * gain, 0, (k - 1) / (k + 1), 0);
        }
    }

    private struct Section(double b0, double b1, double b2, double a1, double a2)
    {
        private double first;
        private double second;

        public double Next(double input)
        {
            var output = b0 * input + first;
            first = b1 * input + second - a1 * output;
            second = b2 * input - a2 * output;
            return output;
        }
    }
}
