using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace DisdroNet.Signals.Audio.Input;

/// <summary>Turns stored samples into fractions of full scale. Every platform that .NET publishes for is little-endian.</summary>
internal static class PcmDecoder
{
    public static void Decode(ReadOnlySpan<byte> bytes, PcmEncoding encoding, Span<float> samples)
    {
        switch (encoding)
        {
            case PcmEncoding.U8:
                Scale<byte>(bytes, 1f / 128, samples);
                TensorPrimitives.Subtract(samples, 1, samples);
                break;
            case PcmEncoding.S16le:
                DecodeShorts(MemoryMarshal.Cast<byte, short>(bytes), samples);
                break;
            case PcmEncoding.S24le:
                DecodeTriples(bytes, samples);
                break;
            case PcmEncoding.S32le:
                Scale<int>(bytes, -1f / int.MinValue, samples);
                break;
            case PcmEncoding.F32le:
                Scale<float>(bytes, 1, samples);
                Confine(samples);
                break;
            case PcmEncoding.F64le:
                Scale<double>(bytes, 1, samples);
                Confine(samples);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(encoding));
        }
    }

    private static void Scale<T>(ReadOnlySpan<byte> bytes, float factor, Span<float> samples)
        where T : struct, INumber<T>
    {
        TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), samples);
        TensorPrimitives.Multiply(samples, factor, samples);
    }

    private static void DecodeShorts(ReadOnlySpan<short> stored, Span<float> samples)
    {
        const float factor = -1f / short.MinValue;
        var vectors = MemoryMarshal.Cast<short, Vector<short>>(stored);
        var halves = MemoryMarshal.Cast<float, Vector<float>>(samples);
        for (var i = 0; i < vectors.Length; i++)
        {
            Vector.Widen(vectors[i], out var low, out var high);
            (halves[2 * i], halves[2 * i + 1]) = (Vector.ConvertToSingle(low) * factor, Vector.ConvertToSingle(high) * factor);
        }

        for (var i = vectors.Length * Vector<short>.Count; i < stored.Length; i++)
        {
            samples[i] = stored[i] * factor;
        }
    }

    private static void DecodeTriples(ReadOnlySpan<byte> bytes, Span<float> samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = (bytes[3 * i] | bytes[3 * i + 1] << 8 | (sbyte)bytes[3 * i + 2] << 16) * (1f / (1 << 23));
        }
    }

    // One NaN would poison every filter after it.
    private static void Confine(Span<float> samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            if (!(Math.Abs(samples[i]) <= 1))
            {
                var previous = i > 0 ? samples[i - 1] : 0;
                samples[i] = float.IsFinite(samples[i]) ? Math.Sign(samples[i]) : previous;
            }
        }
    }
}
