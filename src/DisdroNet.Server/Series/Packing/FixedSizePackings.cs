using DisdroNet.Core.Series;
using static System.Buffers.Binary.BinaryPrimitives;

namespace DisdroNet.Server.Series.Packing;

/// <summary>A series whose records all take the same number of bytes: the time, then the value.</summary>
internal abstract class FixedSizePacking<T>(int valueSize) : SeriesPacking<T>
    where T : ITimed
{
    private readonly int size = TimeSize + valueSize;

    protected sealed override byte[] Write(DateTime slot, ReadOnlySpan<T> records)
    {
        var data = GC.AllocateUninitializedArray<byte>(records.Length * size);
        for (var i = 0; i < records.Length; i++)
        {
            var target = data.AsSpan(i * size, size);
            WriteTime(target, records[i].Time, slot);
            WriteValue(target[TimeSize..], records[i]);
        }

        return data;
    }

    protected sealed override void Read(DateTime slot, byte[] data, Span<T> records)
    {
        for (var i = 0; i < records.Length; i++)
        {
            var source = data.AsSpan(i * size, size);
            records[i] = ReadValue(source[TimeSize..], ReadTime(source, slot));
        }
    }

    protected abstract void WriteValue(Span<byte> target, T record);

    protected abstract T ReadValue(ReadOnlySpan<byte> source, DateTime time);
}

internal sealed class PeakPacking() : FixedSizePacking<Peak>(sizeof(float))
{
    /// <summary>Short, because each upload writes its last block again.</summary>
    public override TimeSpan SlotLength => TimeSpan.FromMinutes(10);

    protected override ReadOnlyMemory<Peak> Unwrap(Observations observations) => observations.Peaks;

    protected override Observations Wrap(ReadOnlyMemory<Peak> records) => new() { Peaks = records };

    protected override int CompareValues(Peak left, Peak right) => left.Amplitude.CompareTo(right.Amplitude);

    protected override void WriteValue(Span<byte> target, Peak record) => WriteSingleLittleEndian(target, record.Amplitude);

    protected override Peak ReadValue(ReadOnlySpan<byte> source, DateTime time) => new(time, ReadSingleLittleEndian(source));
}

internal sealed class SamplePacking(Func<Observations, ReadOnlyMemory<Sample>> unwrap, Func<ReadOnlyMemory<Sample>, Observations> wrap)
    : FixedSizePacking<Sample>(sizeof(double))
{
    protected override ReadOnlyMemory<Sample> Unwrap(Observations observations) => unwrap(observations);

    protected override Observations Wrap(ReadOnlyMemory<Sample> records) => wrap(records);

    protected override int CompareValues(Sample left, Sample right) => left.Value.CompareTo(right.Value);

    protected override void WriteValue(Span<byte> target, Sample record) => WriteDoubleLittleEndian(target, record.Value);

    protected override Sample ReadValue(ReadOnlySpan<byte> source, DateTime time) => new(time, ReadDoubleLittleEndian(source));
}

internal sealed class TipPacking() : FixedSizePacking<Tip>(sizeof(double) + sizeof(long))
{
    protected override ReadOnlyMemory<Tip> Unwrap(Observations observations) => observations.Tips;

    protected override Observations Wrap(ReadOnlyMemory<Tip> records) => new() { Tips = records };

    protected override int CompareValues(Tip left, Tip right) => (left.DepthM, left.Interval).CompareTo((right.DepthM, right.Interval));

    protected override void WriteValue(Span<byte> target, Tip record)
    {
        WriteDoubleLittleEndian(target, record.DepthM ?? double.NaN);
        WriteInt64LittleEndian(target[sizeof(double)..], record.Interval.Ticks);
    }

    protected override Tip ReadValue(ReadOnlySpan<byte> source, DateTime time) => new(time)
    {
        DepthM = ReadDoubleLittleEndian(source) is var depth && double.IsNaN(depth) ? null : depth,
        Interval = TimeSpan.FromTicks(ReadInt64LittleEndian(source[sizeof(double)..])),
    };
}
