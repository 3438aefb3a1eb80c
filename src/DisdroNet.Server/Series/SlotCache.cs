using DisdroNet.Core.Series;
using DisdroNet.Server.Series.Packing;

namespace DisdroNet.Server.Series;

/// <summary>The records that count in one version of a slot.</summary>
/// <param name="Parts">In order of time.</param>
internal sealed record LoadedSlot(SlotKey Key, IReadOnlyList<PackedRecords> Parts);

/// <summary>The slots that were used last. A full <c>MemoryCache</c> would turn the newest away, and those are the ones that the next job needs.</summary>
internal sealed class SlotCache(long mostBytes)
{
    private const int BytesPerEntry = 300, BytesPerPart = 50;

    private readonly Lock guard = new();
    private readonly Dictionary<(string, SeriesKind, DateTime), LinkedListNode<LoadedSlot>> entries = [];
    private readonly LinkedList<LoadedSlot> byLastUse = [];
    private long bytes;

    /// <returns>Null unless this very version is kept.</returns>
    public LoadedSlot? Find(SlotKey key)
    {
        lock (guard)
        {
            if (!entries.TryGetValue((key.StationId, key.Series, key.Slot), out var entry) || entry.Value.Key != key)
            {
                return null;
            }

            byLastUse.Remove(entry);
            byLastUse.AddLast(entry);
            return entry.Value;
        }
    }

    public void Keep(LoadedSlot slot)
    {
        lock (guard)
        {
            Forget(slot);
            entries[PlaceOf(slot)] = byLastUse.AddLast(slot);
            bytes += SizeOf(slot);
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

    private static (string, SeriesKind, DateTime) PlaceOf(LoadedSlot slot) => (slot.Key.StationId, slot.Key.Series, slot.Key.Slot);

    private static long SizeOf(LoadedSlot slot) => slot.Parts.Sum(part => part.Data.Length + BytesPerPart) + BytesPerEntry;

    private void Forget(LoadedSlot slot)
    {
        if (entries.Remove(PlaceOf(slot), out var entry))
        {
            byLastUse.Remove(entry);
            bytes -= SizeOf(entry.Value);
        }
    }
}
