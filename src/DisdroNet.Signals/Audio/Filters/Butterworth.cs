using System.Numerics.Tensors;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>
/// The optional band-pass stages of Lane et al. (2014), section 5.1. A chain of second-order sections in double precision
/// stays stable at orders and cut-offs where one long polynomial does not.
/// </summary>
internal sealed class Butterworth(FilterStage? highPass, FilterStage? lowPass, double sampleRateHz)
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

        TensorPrimitives.Subtract(samples, firstSample ??= samples[0], samples);
        foreach (var section in sections)
        {
            section.Process(samples);
        }
    }

    // The bilinear transform of each pair of analogue poles, and of the real pole that an odd order has.
    private static IEnumerable<Section> Design(FilterStage? stage, double sampleRateHz, bool isHighPass)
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

    private sealed class Section(double b0, double b1, double b2, double a1, double a2)
    {
        private (double X1, double X2, double Y1, double Y2) state;

        public void Process(Span<float> samples)
        {
            var (x1, x2, y1, y2) = state;
            foreach (ref var sample in samples)
            {
                // The last output comes in last, so that the rest need not wait for it.
                var known = double.MultiplyAddEstimate(b0, sample, double.MultiplyAddEstimate(b1, x1, double.MultiplyAddEstimate(b2, x2, Trickle)));
                var output = double.MultiplyAddEstimate(-a1, y1, double.MultiplyAddEstimate(-a2, y2, known));
                (x1, x2, y1, y2) = (sample, x1, output, y1);
                sample = (float)output;
            }

            state = (x1, x2, y1, y2);
        }
    }
}
