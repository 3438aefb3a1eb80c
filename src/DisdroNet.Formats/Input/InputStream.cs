using System.Text;

namespace DisdroNet.Formats.Input;

/// <summary>Bytes whose beginning can be looked at before they are read, and which end in an error past the limit.</summary>
internal sealed class InputStream : ForwardStream
{
    private const int HeadLength = 1024;

    private readonly Stream source;
    private readonly ReadLimits limits;
    private readonly byte[] head;
    private long position;

    /// <param name="expectedLength">A guess, used only to size buffers. Zero where there is none.</param>
    public InputStream(Stream source, ReadLimits limits, long expectedLength)
    {
        (this.source, this.limits, ExpectedLength) = (source, limits, Math.Min(expectedLength, limits.MaxBytes));
        var start = new byte[HeadLength];
        head = start[..source.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => head;

    public long ExpectedLength { get; }

    public static InputTooLargeException TooLarge(ReadLimits limits) =>
        new($"The input is larger than {(limits.MaxBytes >= 1 << 20 ? $"{limits.MaxBytes >> 20} MB" : $"{limits.MaxBytes} bytes")} once unpacked. "
            + "Split it into smaller files.");

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (position < head.Length)
        {
            count = Math.Min(buffer.Length, head.Length - (int)position);
            head.AsSpan((int)position, count).CopyTo(buffer);
        }
        else
        {
            count = source.Read(buffer);
        }

        position += count;
        return position > limits.MaxBytes ? throw TooLarge(limits) : count;
    }

    /// <summary>All that is left, for the formats that cannot be read in one pass.</summary>
    public ArraySegment<byte> ReadToEnd()
    {
        var data = new MemoryStream((int)Math.Min(ExpectedLength, 64 << 20));
        var buffer = new byte[1 << 16];
        while (Read(buffer) is > 0 and var count)
        {
            const int largestArray = 1 << 30;
            data.Write(buffer, 0, data.Length + count <= largestArray ? count : throw TooLarge(limits with { MaxBytes = largestArray }));
        }

        return new ArraySegment<byte>(data.GetBuffer(), 0, (int)data.Length);
    }

    /// <summary>The text without its byte-order mark, in UTF-8 if it was in UTF-16 or UTF-32.</summary>
    public InputStream AsNarrowText()
    {
        (Encoding? wide, int markLength) = Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        ReadExactly(stackalloc byte[markLength]);
        return new InputStream(
            wide is null ? this : Encoding.CreateTranscodingStream(this, wide, Encoding.UTF8, leaveOpen: true), limits, ExpectedLength);
    }
}
