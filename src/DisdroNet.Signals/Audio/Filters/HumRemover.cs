using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace DisdroNet.Signals.Audio.Filters;

/// <summary>
/// Takes the offset, its drift and the mains hum out of a signal. A notch would ring after every drop, so instead they are fitted
/// to each fifth of a second, with the drops left out of the fit, and subtracted.
/// </summary>
internal sealed class HumRemover
{
    public const int Harmonics = 7;

    // An even number of vectors.
    private const int Bins = 384;
    private const double BinS = 0.5e-3;
    private const int MostRounds = 25;
    private const float OutlierDeviations = 3;

    // Noise alone gives every shape about one standard deviation.
    private const float SignificantDeviations = 2.5f;

    private readonly int binLength;
    private readonly Mains[] candidates;
    private readonly float[] residual = new float[Bins];
    private readonly float[] accepted = new float[Bins];
    private Mains mains;

    public HumRemover(double sampleRateHz)
    {
        binLength = (int)Math.Round(BinS * sampleRateHz);
        candidates = [new Mains(50, ShapesOf(50 / sampleRateHz)), new Mains(60, ShapesOf(60 / sampleRateHz))];
        mains = candidates[0];
    }

    /// <summary>How many samples are fitted at a time. No signal may be shorter.</summary>
    public int BlockLength => Bins * binLength;

    public double MainsHz => mains.FrequencyHz;

    /// <summary>Weighs the evidence for 50 and for 60 Hz in a signal, together with that of earlier ones.</summary>
    public void ChooseMains(ReadOnlySpan<float> signal)
    {
        Array.ForEach(candidates, candidate => candidate.Evidence *= 0.9);
        for (var start = 0; start + BlockLength <= signal.Length; start += 5 * BlockLength)
        {
            LoadBins(signal.Slice(start, BlockLength));
            var deviation = Robust.Deviation(residual);
            AcceptInliers(deviation);
            foreach (var candidate in candidates)
            {
                foreach (var shape in candidate.Shapes)
                {
                    var amount = deviation > 0 ? TensorPrimitives.Dot(shape.Binned, accepted) / deviation : 0;
                    candidate.Evidence += amount * amount;
                }
            }
        }

        mains = candidates.MaxBy(candidate => candidate.Evidence)!;
    }

    public void Remove(Span<float> signal)
    {
        // A part block at the end is fitted together with the samples before it.
        var rest = signal.Length % BlockLength;
        Span<float> last = rest > 0 ? signal[^BlockLength..].ToArray() : [];
        for (var start = 0; start + BlockLength <= signal.Length; start += BlockLength)
        {
            RemoveFromBlock(signal.Slice(start, BlockLength));
        }

        if (rest > 0)
        {
            RemoveFromBlock(last);
            last[^rest..].CopyTo(signal[^rest..]);
        }
    }

    private void RemoveFromBlock(Span<float> block)
    {
        TensorPrimitives.Subtract(block, LoadBins(block), block);
        var shapes = mains.Shapes;
        Span<float> amounts = stackalloc float[shapes.Length];
        Fit(amounts);
        for (var i = 0; i < shapes.Length; i++)
        {
            if (amounts[i] != 0)
            {
                TensorPrimitives.MultiplyAdd(shapes[i].Samples, -amounts[i], block, block);
            }
        }
    }

    private void Fit(Span<float> amounts)
    {
        // Outliers are first only limited (Huber 1964), and the limit falls slowly, or hum that is not yet fitted would be taken for drops.
        var deviation = 0f;
        for (var round = 0; round < MostRounds; round++)
        {
            var measured = Robust.Deviation(residual);
            deviation = Math.Max(measured, deviation / 4);
            TensorPrimitives.Clamp<float>(residual, -OutlierDeviations * deviation, OutlierDeviations * deviation, accepted);
            if (Improve(amounts, measured) <= amounts.Length * measured * measured && deviation == measured)
            {
                break;
            }
        }

        // Drops all push one way, so even limited they bias the fit. Now that it is close, they can be left out.
        for (var round = 0; round < MostRounds; round++)
        {
            AcceptInliers(deviation);
            if (Improve(amounts, deviation) <= 0.5f * amounts.Length * deviation * deviation)
            {
                break;
            }

            deviation = Robust.Deviation(residual);
        }
    }

    /// <summary>Fills the residual with the block's bins, less about their median, which it returns.</summary>
    private float LoadBins(ReadOnlySpan<float> block)
    {
        Average(block, residual);
        Span<float> few = stackalloc float[15];
        for (var i = 0; i < few.Length; i++)
        {
            few[i] = residual[i * Bins / few.Length];
        }

        few.Sort();
        var median = few[few.Length / 2];
        TensorPrimitives.Subtract(residual, median, residual);
        return median;
    }

    /// <summary>The shapes are orthonormal, so projecting what is accepted again and again converges on its least-squares fit.</summary>
    /// <returns>The square of the change.</returns>
    private float Improve(Span<float> amounts, float deviation)
    {
        var inliers = MemoryMarshal.Cast<float, Vector<float>>(accepted.AsSpan());
        var rest = MemoryMarshal.Cast<float, Vector<float>>(residual.AsSpan());
        var change = 0f;
        for (var i = 0; i < amounts.Length; i++)
        {
            // Over so few bins, plain loops are faster than the library's.
            var shape = MemoryMarshal.Cast<float, Vector<float>>(mains.Shapes[i].Binned.AsSpan());
            Vector<float> even = default, odd = default;
            for (var j = 0; j < shape.Length; j += 2)
            {
                even += shape[j] * inliers[j];
                odd += shape[j + 1] * inliers[j + 1];
            }

            var step = Vector.Sum(even + odd);
            if (Math.Abs(step) <= SignificantDeviations * deviation)
            {
                continue;
            }

            for (var j = 0; j < shape.Length; j++)
            {
                rest[j] -= shape[j] * step;
            }

            (amounts[i], change) = (amounts[i] + step, change + step * step);
        }

        return change;
    }

    private void AcceptInliers(float deviation)
    {
        var limit = new Vector<float>(OutlierDeviations * deviation);
        for (var i = 0; i < Bins; i += Vector<float>.Count)
        {
            var values = new Vector<float>(residual, i);
            Vector.ConditionalSelect(Vector.LessThanOrEqual(Vector.Abs(values), limit), values, Vector<float>.Zero).CopyTo(accepted, i);
        }
    }

    private void Average(ReadOnlySpan<float> block, Span<float> bins)
    {
        for (var bin = 0; bin < Bins; bin++)
        {
            var sum = 0f;
            foreach (var sample in block.Slice(bin * binLength, binLength))
            {
                sum += sample;
            }

            bins[bin] = sum / binLength;
        }
    }

    // A cubic, and the harmonics. Powers of time let the strongest of them be a little off their nominal frequency.
    private Shape[] ShapesOf(double cyclesPerSample)
    {
        (int Harmonic, int Power)[] waves = [.. Enumerable.Range(1, Harmonics).Select(harmonic => (harmonic, 0)), (1, 1), (1, 2), (2, 1), (3, 1)];
        var terms = Enumerable.Range(0, 4).Select(power => (Harmonic: 0, Power: power, Phase: 0.0))
            .Concat(waves.SelectMany(wave => new[] { (wave.Harmonic, wave.Power, 0.0), (wave.Harmonic, wave.Power, 0.5) }));
        var shapes = new List<Shape>();
        foreach (var (harmonic, power, phase) in terms)
        {
            var samples = new float[BlockLength];
            for (var i = 0; i < samples.Length; i++)
            {
                samples[i] = (float)(Math.Pow(2.0 * i / samples.Length - 1, power) * double.CosPi(2 * harmonic * cyclesPerSample * i + phase));
            }

            shapes.Add(Orthonormal(samples, shapes));
        }

        return [.. shapes];
    }

    private Shape Orthonormal(float[] samples, List<Shape> earlier)
    {
        var binned = new float[Bins];
        Average(samples, binned);
        foreach (var other in earlier)
        {
            var overlap = TensorPrimitives.Dot(other.Binned, binned);
            TensorPrimitives.MultiplyAdd(other.Binned, -overlap, binned, binned);
            TensorPrimitives.MultiplyAdd(other.Samples, -overlap, samples, samples);
        }

        var norm = TensorPrimitives.Norm(binned);
        TensorPrimitives.Divide(binned, norm, binned);
        TensorPrimitives.Divide(samples, norm, samples);
        return new Shape(samples, binned);
    }

    private sealed record Shape(float[] Samples, float[] Binned);

    private sealed class Mains(double frequencyHz, Shape[] shapes)
    {
        public double FrequencyHz => frequencyHz;

        public Shape[] Shapes => shapes;

        public double Evidence { get; set; }
    }
}
