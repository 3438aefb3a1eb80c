namespace DisdroNet.Signals.Audio.Detection;

/// <summary>The amplitude at one frequency in a short block, by the recurrence of Goertzel (1958).</summary>
internal sealed class Goertzel(double frequencyHz, int sampleRateHz)
{
    private readonly double coefficient = 2 * double.CosPi(2 * frequencyHz / sampleRateHz);

    /// <param name="tapered">The block times a window whose sum is 2.</param>
    public double AmplitudeOf(ReadOnlySpan<float> tapered)
    {
        var (last, beforeLast, c) = (0.0, 0.0, coefficient);
        foreach (var sample in tapered)
        {
            (last, beforeLast) = (Math.FusedMultiplyAdd(c, last, sample - beforeLast), last);
        }

        return Math.Sqrt(Math.Max(0, last * last + beforeLast * beforeLast - c * last * beforeLast));
    }
}
