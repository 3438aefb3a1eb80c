using System.Runtime.CompilerServices;

namespace DisdroNet.Formats.Input;

/// <summary>
/// A file in memory for a library that follows the file's own pointers. A damaged file can lead it in circles,
/// so reading fails once it has cost far more reads, stack or memory than a sound file does.
/// </summary>
internal sealed class WatchedStream(ArraySegment<byte> data, ReadLimits limits) : MemoryStream(data.Array!, data.Offset, data.Count, writable: false)
{
    private const int Slack = 64 << 20;

    private readonly long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
    private long budget = 100L * data.Count + Slack;

    // A class derived from MemoryStream has its reads into spans sent here too.
    public override int Read(byte[] buffer, int offset, int count)
    {
        const int costOfARead = 32;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (GC.GetAllocatedBytesForCurrentThread() - allocatedBefore > 16 * limits.MaxBytes + 16L * Slack)
        {
            throw InputStream.TooLarge(limits);
        }

        var read = base.Read(buffer, offset, count);
        budget -= read + costOfARead;
        return budget < 0 || (read == 0 && count > 0) ? throw new InvalidDataException("The file's pointers lead nowhere.") : read;
    }

    /// <summary>
    /// The library makes room for whatever length a damaged file declares before it reads. Such room is never touched,
    /// and so costs nothing unless the runtime keeps it and clears it for reuse; this gives it back instead.
    /// </summary>
    public void ReleaseWaste()
    {
        if (GC.GetAllocatedBytesForCurrentThread() - allocatedBefore > 2 * Slack)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
