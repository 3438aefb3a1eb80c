using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>A window's force, smoothed to one width. A narrow trace parts close drops; a wide one shows faint ones.</summary>
/// <param name="widthS">The standard deviation of the smoothing.</param>
internal sealed class ForceTrace(Timebase timebase, double widthS, int capacity)
{
    /// <summary>Normal noise passes this many standard deviations about once in three days.</summary>
    public const float ThresholdDeviations = 6;

    private const float ValleyDeviations = 4;

    // A drop only pushes. Tones, clicks and left-over ringing pull about as hard as they push.
    private const float PushOverPull = 3;

    private const double HalfContactS = 0.15e-3;

    private readonly float[] values = new float[capacity];
    private readonly int reach = timebase.Samples(1e-3 + 3 * widthS);
    private float[] blockNoise = [];
    private int blockLength;
    private int length;

    public double WidthS => widthS;

    public Span<float> Values => values.AsSpan(0, length);

    /// <summary>The standard deviation of the noise in most of the window.</summary>
    public float Noise { get; private set; }

    /// <summary>How far from its centre a pulse has any weight, in samples.</summary>
    public int HalfSpan { get; } = timebase.Samples(HalfContactS + 2.7 * widthS);

    /// <summary>Makes room for a window's force, which the caller fills in.</summary>
    public Span<float> Resize(int samples) => values.AsSpan(0, length = samples);

    /// <summary>Takes out the hum, and measures the noise on the negative side, where there are no drops.</summary>
    public void Clean(HumRemover hum, double leastNoise)
    {
        hum.Remove(Values);
        blockLength = hum.BlockLength;
        blockNoise = new float[(length + blockLength - 1) / blockLength];
        var stride = timebase.Samples(Math.Max(0.5e-3, widthS));
        Span<float> pulls = stackalloc float[blockLength / stride + 1];
        for (var block = 0; block < blockNoise.Length; block++)
        {
            var part = Values.Slice(Math.Min(block * blockLength, length - blockLength), blockLength);
            var count = 0;
            for (var i = 0; i < part.Length; i += stride)
            {
                pulls[count] = part[i];
                count += part[i] <= 0 ? 1 : 0;
            }

            // Of normal noise, 68.3% lies within one standard deviation.
            blockNoise[block] = Robust.MagnitudeQuantile(pulls[..count], 0.683);
        }

        Noise = Math.Max((float)leastNoise, Robust.MagnitudeQuantile(blockNoise, 0.5));
    }

    /// <summary>The indices at which a drop's pulse peaks.</summary>
    public List<int> FindPulses()
    {
        var pulses = new List<int>();
        var force = Values;

        // Floats above a positive one are above it as integers too, and those can be searched a vector at a time.
        var least = BitConverter.SingleToInt32Bits(ThresholdDeviations * Noise);
        for (var i = 1; MemoryMarshal.Cast<float, int>(force[i..^1]).IndexOfAnyInRange(least, int.MaxValue) is >= 0 and var skipped; i++)
        {
            i += skipped;
            if (force[i] > force[i - 1] && force[i] >= force[i + 1] && IsPulse(i))
            {
                pulses.Add(i);
            }
        }

        return pulses;
    }

    /// <summary>The area, centre and variance of the pulse at an index, in samples. It ends in the valleys before its neighbours.</summary>
    public (double Area, double Centre, double Variance) Moments(int index, int? previous, int? next)
    {
        var (area, first, second) = (0.0, 0.0, 0.0);
        for (int i = EndOfPulse(index, -1, previous), last = EndOfPulse(index, 1, next); i <= last; i++)
        {
            (area, first, second) = (area + values[i], first + values[i] * (i - index), second + (double)values[i] * (i - index) * (i - index));
        }

        var shift = area > 0 ? Math.Clamp(first / area, -HalfSpan, HalfSpan) : 0;
        return (area, index + shift, second / area - shift * shift);
    }

    /// <summary>Whether anything but a drop, such as a tone, shows near an index.</summary>
    public bool IsDisturbedAt(int index) => PullNear(index) > Math.Max(ValleyDeviations * NoiseAt(index), values[index] / 100);

    private float PullNear(int index) => -TensorPrimitives.Min<float>(Values[Math.Max(0, index - reach)..Math.Min(length, index + reach)]);

    // A burst of noise raises the threshold around it. One block's estimate is rough, hence the discount.
    private float NoiseAt(int index)
    {
        var (before, after) = (Math.Max(0, index - blockLength / 2) / blockLength, Math.Min(length - 1, index + blockLength / 2) / blockLength);
        return Math.Max(Noise, 0.8f * Math.Max(blockNoise[before], blockNoise[after]));
    }

    private bool IsPulse(int index)
    {
        var (height, noise) = (values[index], NoiseAt(index));
        var pull = PullNear(index) - 1.5f * noise;
        var valley = Math.Max(ValleyDeviations * noise, PushOverPull * pull);
        return height > ThresholdDeviations * noise + SeamNear(index)
            && height > PushOverPull * pull
            && FallsAway(index, -1, valley)
            && FallsAway(index, 1, valley);
    }

    // Where the force wanders, the hum fitted to one block does not meet that of the next, and the step would pass for a drop's flank.
    private float SeamNear(int index)
    {
        var seam = (index + blockLength / 2) / blockLength * blockLength;
        return seam > 0 && seam < length && Math.Abs(seam - index) <= reach ? Math.Abs(values[seam] - values[seam - 1]) : 0;
    }

    // On each side a pulse falls most of the way to nothing, or else into a clear valley before a higher pulse.
    private bool FallsAway(int index, int direction, float valley)
    {
        var (height, lowest) = (values[index], values[index]);
        for (var i = index + direction; i >= 0 && i < length && Math.Abs(i - index) <= reach; i += direction)
        {
            if (values[i] > height)
            {
                return height - lowest > Math.Max(valley, 0.02f * height);
            }

            lowest = Math.Min(lowest, values[i]);
        }

        return height - lowest > Math.Max(valley, 0.6f * height);
    }

    private int EndOfPulse(int index, int direction, int? neighbour)
    {
        var end = Math.Clamp(index + direction * HalfSpan, 1, length - 2);
        while (end > 1 && end < length - 2 && values[end] > Math.Max(0.005f * values[index], 2 * Noise) && values[end + direction] < values[end])
        {
            end += direction;
        }

        if (neighbour is not { } other || Math.Abs(other - index) > 2 * Math.Abs(end - index))
        {
            return end;
        }

        var from = Math.Min(index, other);
        var valley = from + TensorPrimitives.IndexOfMin<float>(Values[from..Math.Max(index, other)]);
        return direction > 0 ? Math.Clamp(valley, index, Math.Max(index, end)) : Math.Clamp(valley + 1, Math.Min(index, end), index);
    }
}
