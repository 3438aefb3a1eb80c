using System.Runtime.CompilerServices;

namespace DisdroNet.Formats;

/// <summary>A growing array that stays within the memory that the limits allow, and is handed over without a copy.</summary>
/// <param name="heapBytesEach">What a record holds beyond its own size.</param>
internal sealed class RecordList<T>(ReadLimits limits, int heapBytesEach = 0)
{
    // A short row can make a larger record, so a small limit on the input must not bind here first.
    private const long LeastBudgetBytes = 64 << 20;

    private readonly int most = (int)Math.Min(Math.Max(limits.MaxBytes, LeastBudgetBytes) / (Unsafe.SizeOf<T>() + heapBytesEach), Array.MaxLength);
    private T[] items = [];

    public int Count { get; private set; }

    public Memory<T> Memory => items.AsMemory(0, Count);

    public Span<T> Span => items.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == items.Length)
        {
            Grow();
        }

        items[Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> more)
    {
        Reserve((long)Count + more.Length);
        foreach (var item in more)
        {
            Add(item);
        }
    }

    public void RemoveLast(int count) => Count -= count;

    /// <summary>Makes room for an expected number of records. Pages that stay unused are never touched.</summary>
    public void Reserve(long capacity)
    {
        if (Math.Min(capacity, most) > items.Length)
        {
            var larger = GC.AllocateUninitializedArray<T>((int)Math.Min(capacity, most));
            Span.CopyTo(larger);
            items = larger;
        }
    }

    private void Grow()
    {
        if (Count == most)
        {
            throw new InputTooLargeException($"The input holds more than {most} records. Split it into smaller files.");
        }

        Reserve(Math.Max(64, 2L * Count));
    }
}
