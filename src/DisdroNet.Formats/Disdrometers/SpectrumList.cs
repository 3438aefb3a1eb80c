using DisdroNet.Core.Series;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Collects a file's spectra, whatever their layout.</summary>
internal sealed class SpectrumList(ReadContext context)
{
    /// <summary>No sensor counts more in one cell, and a class's sum of such cells still fits an integer.</summary>
    public const int MostInACell = 10_000_000;

    private const int UsualClasses = 32;

    private readonly RecordList<Stamped<DropCounts>> rows = new(context.Limits, heapBytesEach: UsualClasses * sizeof(int));

    /// <summary>The count that a cell holds, in any spelling of a whole number; -1 if it holds none.</summary>
    public static int CountIn(ReadOnlySpan<char> cell)
    {
        var count = 0;
        foreach (var letter in cell)
        {
            if (!char.IsAsciiDigit(letter) || count > MostInACell)
            {
                return Numbers.Parse(cell.ToString()) is { Value: >= 0 and <= MostInACell } number && double.IsInteger(number.Value)
                    ? (int)number.Value
                    : -1;
            }

            count = 10 * count + (letter - '0');
        }

        return cell.IsEmpty || count > MostInACell ? -1 : count;
    }

    public void Add(Stamp stamp, long line, DropCounts counts) => rows.Add(new Stamped<DropCounts>(stamp, line, counts));

    /// <param name="isFiltered">Whether the counts are what a filter for rain has left.</param>
    public SeriesContent Finish(string format, Clock clock, bool isFiltered)
    {
        var timed = clock.Resolve(rows.Span, context).ToArray();
        if (timed.Length == 0)
        {
            context.RequireMostlyReadable(0);
        }

        var particles = timed.Sum(row => row.Value.Particles);
        if (isFiltered && particles > 0)
        {
            var drops = timed.Sum(row => row.Value.Counts.Sum(count => (long)count));
            context.Note($"{drops} of {particles} particles are kept as rain: {Instrument.RainRule}.");
        }

        if (timed.Length - timed.DistinctBy(row => row.Time).Count() is > 0 and var repeats)
        {
            context.Note($"{repeats} of the records repeat an earlier time, and are kept.");
        }

        Spectrum[] spectra = [.. timed.Select(row => new Spectrum(row.Time, row.Value.Classes, row.Value.Counts))];
        return context.Finish(format, new Observations { Spectra = spectra }) with { Particles = particles };
    }
}
