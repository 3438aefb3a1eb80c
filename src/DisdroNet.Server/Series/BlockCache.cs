using DisdroNet.Core.Series;

namespace DisdroNet.Server.Series;

/// <summary>The blocks that were used last. A full <c>MemoryCache</c> would turn the newest away, and those are the ones that the next job needs.</summary>
internal sealed class BlockCache(long mostBytes)
{
    private const int BytesPerEntry = 300;

    private readonly Lock guard = new();
    private readonly Dictionary<(string, SeriesKind, DateTime), LinkedListNode<Block>> entries = [];
    private readonly LinkedList<Block> byLastUse = [];
    private long bytes;

    /// <returns>Null unless this very version is kept.</returns>
    public Block? Find(BlockKey key)
    {
        lock (guard)
        {
            if (!entries.TryGetValue((key.StationId, key.Series, key.Slot), out var entry) || entry.Value.Records != key.Records)
            {
                return null;
            }

            byLastUse.Remove(entry);
            byLastUse.AddLast(entry);
            return entry.Value;
        }
    }

    public void Keep(Block block)
    {
        lock (guard)
        {
            Forget(block);
            entries[PlaceOf(block)] = byLastUse.AddLast(block);
            bytes += SizeOf(block);
            while (bytes > mostBytes && byLastUse.First is { } oldest)
            {
                Forget(oldest.Value);
            }
        }
    }

    public void Clear()
    {
        lock (guard)
        {
            entries.Clear();
            byLastUse.Clear();
            bytes = 0;
        }
    }

    private static (string, SeriesKind, DateTime) PlaceOf(Block block) => (block.StationId, block.Series, block.Slot);

    private static long SizeOf(Block block) => block.Data.Length + BytesPerEntry;

    private void Forget(Block block)
    {
        if (entries.Remove(PlaceOf(block), out var entry))
        {
            byLastUse.Remove(entry);
            bytes -= SizeOf(entry.Value);
        }
    }
}
