namespace DisdroNet.Formats.Input;

/// <summary>Reads the next block on another thread while the last is parsed, since unpacking gzip takes as long as parsing it.</summary>
internal sealed class ReadAheadStream : ForwardStream
{
    private const int BlockLength = 1 << 20;

    private readonly Stream source;
    private byte[] spare = new byte[BlockLength];
    private Task<ArraySegment<byte>>? pending;
    private ArraySegment<byte> unread = ArraySegment<byte>.Empty;

    public ReadAheadStream(Stream source)
    {
        this.source = source;
        pending = Fetch(new byte[BlockLength]);
    }

    public override int Read(Span<byte> buffer)
    {
        if (unread.Count == 0 && pending is not null)
        {
            unread = pending.GetAwaiter().GetResult();
            pending = unread.Count < BlockLength ? null : Fetch(spare);
            spare = unread.Array!;
        }

        var count = Math.Min(buffer.Length, unread.Count);
        unread.AsSpan(0, count).CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    // The source belongs to the caller again once this returns, so no read may be under way.
    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            ((Task?)pending)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
            source.Dispose();
        }

        base.Dispose(disposing);
    }

    private Task<ArraySegment<byte>> Fetch(byte[] block) =>
        Task.Run(() => new ArraySegment<byte>(block, 0, source.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)));
}
