using System.IO.Compression;
using System.Runtime.InteropServices;

namespace DisdroNet.Formats.Products;

/// <summary>Turns rows of numbers into columns, through a compressed temporary file. All rows are added before any column is read.</summary>
/// <param name="widths">How many of a row's numbers make up each column.</param>
internal sealed class ColumnSpool(int[] widths) : IDisposable
{
    private const int ChunkRows = 2048;
    private const int FastQuality = 1, WindowBits = 18;

    private readonly double[][] chunk = Array.ConvertAll(widths, width => new double[width * ChunkRows]);
    private readonly byte[] packed = new byte[BrotliEncoder.GetMaxCompressedLength(widths.Max() * ChunkRows * sizeof(double))];

    // Where each column of each full chunk begins, and where the last ends.
    private readonly List<long> offsets = [0];
    private FileStream? file;

    public long Rows { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        var place = (int)(Rows++ % ChunkRows);
        for (var column = 0; column < widths.Length; column++)
        {
            row[..widths[column]].CopyTo(chunk[column].AsSpan(place * widths[column]));
            row = row[widths[column]..];
        }

        if (place == ChunkRows - 1)
        {
            Array.ForEach(chunk, Store);
        }
    }

    /// <summary>A column's numbers in some rows.</summary>
    public IEnumerable<double> Read(int column, long firstRow, long count)
    {
        var (width, end, loaded) = (widths[column], firstRow + count, new double[chunk[column].Length]);
        for (var index = firstRow / ChunkRows; index * ChunkRows < end; index++)
        {
            var values = index == Rows / ChunkRows ? chunk[column] : Load((int)index * widths.Length + column, loaded);
            var last = Math.Min(ChunkRows, end - index * ChunkRows) * width;
            for (var i = Math.Max(0, firstRow - index * ChunkRows) * width; i < last; i++)
            {
                yield return values[i];
            }
        }
    }

    public void Dispose() => file?.Dispose();

    private void Store(double[] values)
    {
        file ??= new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        _ = BrotliEncoder.TryCompress(MemoryMarshal.AsBytes(values.AsSpan()), packed, out var length, FastQuality, WindowBits)
            ? length : throw new InvalidOperationException("A chunk outgrew the largest size that Brotli allows for.");
        file.Write(packed, 0, length);
        offsets.Add(offsets[^1] + length);
    }

    private double[] Load(int part, double[] values)
    {
        var bytes = packed.AsSpan(0, (int)(offsets[part + 1] - offsets[part]));
        file!.Position = offsets[part];
        file.ReadExactly(bytes);
        return BrotliDecoder.TryDecompress(bytes, MemoryMarshal.AsBytes(values.AsSpan()), out _) ? values : throw new IOException($"The temporary file {file.Name} is damaged.");
    }
}
