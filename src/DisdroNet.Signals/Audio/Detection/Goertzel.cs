using System.Numerics;
using System.Runtime.InteropServices;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// The amplitude at one frequency in a short block, by the recurrence of Goertzel (1958). Each lane of a vector runs the recurrence
/// on every n-th sample, at n times the frequency; the lanes are then turned by their delays and added.
/// </summary>
internal sealed class Goertzel
{
    private readonly Vector<float> coefficient;
    private readonly (Vector<float> Sine, Vector<float> Cosine) lastTurn;
    private readonly (Vector<float> Sine, Vector<float> Cosine) beforeLastTurn;

    public Goertzel(double frequencyHz, int sampleRateHz)
    {
        var perSample = (float)(2 * Math.PI * frequencyHz / sampleRateHz);
        coefficient = new Vector<float>(2 * MathF.Cos(perSample * Vector<float>.Count));
        lastTurn = Vector.SinCos(Vector.CreateSequence(0, perSample));
        beforeLastTurn = Vector.SinCos(Vector.CreateSequence(perSample * Vector<float>.Count, perSample));
    }

    /// <summary>The length to which a block is padded with zeros.</summary>
    public static int Padded(int length) => (length + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    /// <param name="tapered">The block times a window whose sum is 2, padded.</param>
    public double AmplitudeOf(ReadOnlySpan<float> tapered)
    {
        Vector<float> last = default, beforeLast = default;
        foreach (var samples in MemoryMarshal.Cast<float, Vector<float>>(tapered))
        {
            (last, beforeLast) = (Vector.MultiplyAddEstimate(coefficient, last, samples - beforeLast), last);
        }

        double real = Vector.Sum(last * lastTurn.Cosine - beforeLast * beforeLastTurn.Cosine);
        double imaginary = Vector.Sum(last * lastTurn.Sine - beforeLast * beforeLastTurn.Sine);
        return Math.Sqrt(real * real + imaginary * imaginary);
    }
}
