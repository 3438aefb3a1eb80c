namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// A couple of seconds of audio. Windows overlap, so that each can be worked on alone, and each answers only for the drops in its core.
/// </summary>
internal sealed class Window(Timebase timebase, int capacity)
{
    /// <summary>The width of the Gaussian behind <see cref="Smooth"/>: about half of a drop's time in contact.</summary>
    public const double SmoothingS = 0.1e-3;

    private readonly float[] raw = new float[capacity];
    private readonly float[] smooth = new float[capacity];

    /// <summary>How many samples came before the window.</summary>
    public long Start { get; private set; }

    public int Length { get; private set; }

    public int CoreFrom { get; set; }

    public int CoreTo { get; set; }

    public bool IsFull => Length == raw.Length;

    public Span<float> Raw => raw.AsSpan(0, Length);

    public Span<float> Smooth => smooth.AsSpan(0, Length);

    public double TimeAt(double index) => timebase.Seconds(Start + index);

    public bool IsInCore(int index) => CoreFrom <= index && index < CoreTo;

    /// <returns>How many samples there was room for.</returns>
    public int Append(ReadOnlySpan<float> samples)
    {
        var taken = Math.Min(samples.Length, raw.Length - Length);
        samples[..taken].CopyTo(raw.AsSpan(Length));
        Length += taken;
        return taken;
    }

    /// <summary>Starts afresh with the end of another window, and with its core where that one's ends.</summary>
    public void Follow(Window previous, int overlap)
    {
        var dropped = previous.Length - overlap;
        (Start, Length, CoreFrom) = (previous.Start + dropped, 0, previous.CoreTo - dropped);
        Append(previous.Raw[dropped..]);
    }
}
