namespace DisdroNet.Signals.Audio;

/// <summary>How one sample is stored, little-endian. The names are ffmpeg's.</summary>
public enum PcmEncoding
{
    U8,
    S16le,
    S24le,
    S32le,
    F32le,
    F64le,
}

/// <summary>The layout of uncompressed audio whose channels are interleaved.</summary>
public sealed record PcmFormat(int SampleRateHz, int Channels = 1, PcmEncoding Encoding = PcmEncoding.S16le)
{
    internal int SampleBytes => Encoding switch
    {
        PcmEncoding.U8 => 1,
        PcmEncoding.S16le => 2,
        PcmEncoding.S24le => 3,
        PcmEncoding.F64le => 8,
        _ => 4,
    };

    internal int FrameBytes => SampleBytes * Channels;

    /// <summary>The finest difference that counts, as a fraction of full scale. No sound card resolves more than 21 bits.</summary>
    internal float Step => MathF.ScaleB(1, 1 - Math.Min(8 * SampleBytes, 21));
}
