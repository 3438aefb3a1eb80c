namespace DisdroNet.Formats;

/// <summary>For a writer that works synchronously, before a stream that must not be written so. It cannot seek, and holds what it is given until it is drained.</summary>
public sealed class SpoolStream(Stream output) : Stream
{
    private readonly MemoryStream held = new();
    private long drained;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => drained + held.Length;

    public override long Position { get => Length; set => throw new NotSupportedException(); }

    public async Task DrainAsync(CancellationToken cancellation)
    {
        await output.WriteAsync(held.GetBuffer().AsMemory(0, (int)held.Length), cancellation);
        drained += held.Length;
        held.SetLength(0);
    }

    public override void Write(byte[] buffer, int offset, int count) => held.Write(buffer, offset, count);

    public override void Write(ReadOnlySpan<byte> buffer) => held.Write(buffer);

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) => held.WriteAsync(buffer, offset, count, cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) => held.WriteAsync(buffer, cancellationToken);

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        held.Dispose();
        base.Dispose(disposing);
    }
}
