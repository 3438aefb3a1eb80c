using System.Numerics.Tensors;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>Finds where a channel stood at full scale, or lay flat at a lower limit, as in a clipped recording that was turned down.</summary>
/// <param name="channel">Counted from 0. Null for all.</param>
internal sealed class ClipDetector(PcmFormat format, int? channel)
{
    private const float LowestLimit = 0.2f;

    private readonly float fullScale = Math.Min(Core.Series.Peak.SaturatedAmplitude, 1 - 1.5f * format.Step);

    // No crest is flat to 16 bits for a quarter of a millisecond. To 8 bits, many are.
    private readonly int flatFrames = format.SampleBytes == 1 ? int.MaxValue : Math.Max(4, format.SampleRateHz / 4000);
    private readonly (float Value, int Frames)[] plateaus = new (float, int)[format.Channels];
    private long frame;
    private long runStart;
    private long runEnd = -1;

    public Stretches Runs { get; } = new();

    public void Push(ReadOnlySpan<float> interleaved)
    {
        if (Math.Abs(TensorPrimitives.MaxMagnitude(interleaved)) < LowestLimit)
        {
            frame += interleaved.Length / format.Channels;
            Array.Clear(plateaus);
            return;
        }

        var (first, end) = (channel ?? 0, channel + 1 ?? format.Channels);
        for (var i = 0; i < interleaved.Length; i += format.Channels, frame++)
        {
            for (var c = first; c < end; c++)
            {
                var sample = interleaved[i + c];
                var flat = sample == plateaus[c].Value ? Math.Min(plateaus[c].Frames + 1, flatFrames) : 1;
                plateaus[c] = (sample, flat);
                if (Math.Abs(sample) >= fullScale || (flat == flatFrames && Math.Abs(sample) >= LowestLimit))
                {
                    Mark(frame + 1 - flat);
                }
            }
        }
    }

    private void Mark(long from)
    {
        runStart = from <= runEnd ? runStart : from;
        runEnd = frame + 1;
        Runs.Mark((double)runStart / format.SampleRateHz, (double)frame / format.SampleRateHz);
    }
}
