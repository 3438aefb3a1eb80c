using System.Text;

namespace DisdroNet.Signals.Audio;

/// <summary>The part of a WAV file that comes before its samples.</summary>
internal static class WavHeader
{
    private const ushort IntegerTag = 1;

    /// <summary>Writes RIFF, or RF64 where the samples pass RIFF's limit of 4 GB.</summary>
    public static void WriteMono16(Stream output, int sampleRateHz, long frames)
    {
        using var writer = new BinaryWriter(output, Encoding.ASCII, leaveOpen: true);
        var dataBytes = 2 * frames;
        var isLong = dataBytes + 36 >= uint.MaxValue;
        writer.Write(isLong ? "RF64"u8 : "RIFF"u8);
        writer.Write(isLong ? uint.MaxValue : (uint)(dataBytes + 36));
        writer.Write("WAVE"u8);
        if (isLong)
        {
            writer.Write("ds64"u8);
            writer.Write(28);
            writer.Write(dataBytes + 72);
            writer.Write(dataBytes);
            writer.Write(frames);
            writer.Write(0);
        }

        writer.Write("fmt "u8);
        writer.Write(16);
        writer.Write(IntegerTag);
        writer.Write((ushort)1);
        writer.Write(sampleRateHz);
        writer.Write(2 * sampleRateHz);
        writer.Write((ushort)2);
        writer.Write((ushort)16);
        writer.Write("data"u8);
        writer.Write(isLong ? uint.MaxValue : (uint)dataBytes);
    }
}
