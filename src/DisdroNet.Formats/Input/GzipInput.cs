using System.IO.Compression;
using DisdroNet.Core;

namespace DisdroNet.Formats.Input;

/// <summary>Unpacks gzip, and fails on a file that is cut off, which <see cref="GZipStream"/> takes for a shorter file.</summary>
internal sealed class GzipInput : ForwardStream
{
    private readonly PackedBytes packed;
    private readonly GZipStream gzip;
    private bool ended;

    public GzipInput(Stream source)
    {
        packed = new PackedBytes(source);
        gzip = new GZipStream(packed, CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> ProbeText => "whole"u8;

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            var count = gzip.Read(buffer);
            ended = count == 0;
            return ended && !EndedAfterAMember() ? throw new InvalidDataException() : count;
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException("The gzip data are damaged or cut off.", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            gzip.Dispose();
            packed.Dispose();
        }

        base.Dispose(disposing);
    }

    // One more member unpacks to its own text only if the decoder stood between members, with every checksum passed.
    private bool EndedAfterAMember()
    {
        if (!packed.IsDrained)
        {
            return true;
        }

        var probe = new MemoryStream();
        using (var packer = new GZipStream(probe, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(ProbeText);
        }

        probe.Position = 0;
        packed.Source = probe;
        Span<byte> text = stackalloc byte[64];
        return text[..gzip.ReadAtLeast(text, text.Length, throwOnEndOfStream: false)].SequenceEqual(ProbeText);
    }

    private sealed class PackedBytes(Stream source) : ForwardStream
    {
        public Stream Source { get; set; } = source;

        public bool IsDrained { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            var count = Source.Read(buffer);
            IsDrained = count == 0;
            return count;
        }
    }
}
