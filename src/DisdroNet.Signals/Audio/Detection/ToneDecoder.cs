using System.Numerics.Tensors;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Finds the tones that mark the gauge's tips (Lane et al. 2014, section 5.1). A drop also has energy at the tone's frequency,
/// but only a tone is at once above the background, stronger than the frequencies beside it, and steady.
/// </summary>
internal sealed class ToneDecoder
{
    private const double BlockS = 4e-3;
    private const double NeighbourOffsetHz = 3 / BlockS;
    private const double AboveBackground = 6;
    private const double AboveNeighbours = 4;
    private const double Steadiness = 0.12;
    private const int RecentBlocks = 9;
    private const int SteadyBlocks = 6;

    // A shorter gap is the switch bouncing. A longer tone is interference, or a stuck switch.
    private const double ShortestGapS = 0.06;
    private const double LongestToneS = 3;

    // Below the last bit of any sound card, so that digital silence still has a background.
    private const double QuietestBackground = 1e-6;

    private readonly int sampleRateHz;
    private readonly Goertzel tone;
    private readonly Goertzel[] neighbours;
    private readonly float[] taper;
    private readonly float[] block;
    private readonly float[] tapered;
    private readonly (double Level, bool IsPure)[] history = new (double, bool)[4 * RecentBlocks];
    private int filled;
    private long blocks;
    private double background = QuietestBackground;
    private (double FromS, double ToS, double Level)? sounding;

    public ToneDecoder(double toneHz, int sampleRateHz)
    {
        this.sampleRateHz = sampleRateHz;
        tone = new Goertzel(toneHz, sampleRateHz);
        neighbours =
        [
            .. new[] { toneHz - NeighbourOffsetHz, toneHz + NeighbourOffsetHz }
                .Where(frequency => frequency > NeighbourOffsetHz && frequency < sampleRateHz / 2.0)
                .Select(frequency => new Goertzel(frequency, sampleRateHz)),
        ];
        var length = 2 * (int)Math.Round(BlockS * sampleRateHz / 2);
        taper = [.. Enumerable.Range(0, length).Select(i => (float)(2 * (1 - double.CosPi(2.0 * i / length)) / length))];
        (block, tapered) = (new float[length], new float[Goertzel.Padded(length)]);
    }

    /// <summary>When each tone began, in seconds from the start. A tone is added once it has ended.</summary>
    public Queue<double> Starts { get; } = new();

    /// <summary>The tones that may be tips, with one that still sounds.</summary>
    public Stretches Soundings { get; } = new();

    // Blocks overlap by half.
    private int Hop => block.Length / 2;

    public void Push(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            var taken = Math.Min(samples.Length, block.Length - filled);
            samples[..taken].CopyTo(block.AsSpan(filled));
            samples = samples[taken..];
            filled += taken;
            if (filled == block.Length)
            {
                Listen();
                block.AsSpan(Hop).CopyTo(block);
                (filled, blocks) = (Hop, blocks + 1);
            }
        }
    }

    public void Finish()
    {
        if (sounding is var (fromS, toS, _) && toS - fromS <= LongestToneS)
        {
            Starts.Enqueue(fromS);
        }

        sounding = null;
    }

    private double CentreOf(long blockNumber) => (blockNumber + 1.0) * Hop / sampleRateHz;

    private (double Level, bool IsPure) Heard(long blockNumber) => blockNumber < 0 ? default : history[blockNumber % history.Length];

    private void Listen()
    {
        TensorPrimitives.Multiply(block, taper, tapered);
        var level = tone.AmplitudeOf(tapered);
        var isPure = level > AboveBackground * background && IsAboveNeighbours(level);
        history[blocks % history.Length] = (level, isPure);

        // Equal steps up and down settle on the median: at once in the first blocks, later in a few seconds.
        var step = 1 + Math.Max(0.004, 3.0 / (blocks + 3));
        background = Math.Max(QuietestBackground, level > background && !(isPure && blocks < 1000) ? background * step : background / step);

        if (sounding is { } current)
        {
            Follow(current, level, isPure);
        }
        else if (isPure && IsSteadyAt(level))
        {
            sounding = (StartOfToneAt(level), CentreOf(blocks), level);
        }
    }

    private bool IsAboveNeighbours(double level)
    {
        foreach (var neighbour in neighbours)
        {
            if (level < AboveNeighbours * neighbour.AmplitudeOf(tapered))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsSteadyAt(double level)
    {
        var steady = 0;
        for (var number = blocks; number > blocks - RecentBlocks; number--)
        {
            steady += Heard(number) is (var earlier, IsPure: true) && Math.Abs(earlier / level - 1) <= Steadiness ? 1 : 0;
        }

        return steady >= SteadyBlocks;
    }

    private double StartOfToneAt(double level)
    {
        var first = blocks;
        while (first > blocks - history.Length + 1 && Heard(first - 1).Level > level / 4)
        {
            first--;
        }

        return CentreOf(first) - BlockS / 4;
    }

    private void Follow((double FromS, double ToS, double Level) current, double level, bool isPure)
    {
        var nowS = CentreOf(blocks);

        // A drop may spoil the tone's purity for a moment, but cannot bring back a tone that has ended.
        if (level > current.Level / 2 && (isPure || nowS - current.ToS < BlockS))
        {
            sounding = current = current with { ToS = nowS };
        }

        if (current.ToS - current.FromS <= LongestToneS)
        {
            Soundings.Mark(current.FromS, current.ToS);
        }

        if (nowS - current.ToS > ShortestGapS)
        {
            Finish();
        }
    }
}
