using Microsoft.Win32.SafeHandles;

namespace DisdroNet.Cli.Upload;

/// <summary>A header followed by a range of a file, as one stream.</summary>
internal sealed class ExcerptStream(ReadOnlyMemory<byte> header, SafeFileHandle file, long from, long to) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (!header.IsEmpty)
        {
            var count = Math.Min(header.Length, buffer.Length);
            header.Span[..count].CopyTo(buffer);
            header = header[count..];
            return count;
        }

        var wanted = (int)Math.Min(buffer.Length, to - from);
        var read = RandomAccess.Read(file, buffer[..wanted], from);
        from += read;
        return read > 0 || wanted == 0 ? read : throw new IOException("The file was cut short while it was being read.");
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
