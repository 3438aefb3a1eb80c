using System.Buffers;
using System.Globalization;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Steps as CSV. The cells are those that <see cref="Csv"/> would write, but a year has 40 million of them, so they go straight into bytes.</summary>
internal sealed class StepCsv
{
    private const int ChunkBytes = 1 << 16;
    private const int LongestNumber = 32;

    // A comment line would trip most readers, so a network's table says in every row where it comes from.
    private static readonly string[] ProvenanceColumns =
        ["calibration_method", "calibration_a", "calibration_gamma", "radar_ghz", "software", "creator", "institution", "license"];

    private readonly ArrayBufferWriter<byte> buffer = new(2 * ChunkBytes);

    public static async Task WriteAsync(Stream output, IAsyncEnumerable<ProductFeed> stations, bool withProvenance, CancellationToken cancellation)
    {
        var csv = new StepCsv();
        await foreach (var (index, feed) in stations.Index().WithCancellation(cancellation))
        {
            var (layout, words) = (new StepLayout(feed.Header), new StepWords(feed.Header));
            if (index == 0)
            {
                csv.Text(Csv.Line(["time", "start", .. StepWords.Columns, "coverage", .. layout.Columns.Select(column => column.Name), .. withProvenance ? ProvenanceColumns : []]));
            }

            var (numbers, spelt, ending) = (new double[layout.Width], new Dictionary<string[], string>(), (Holds: withProvenance ? default : Period.Always, Text: "\n"));
            await foreach (var step in feed.Steps.WithCancellation(cancellation))
            {
                var (said, middle) = (words.Of(step), step.Period.From + step.Period.Duration / 2);
                ending = ending.Holds.Contains(middle) ? ending : EndingAt(feed.Header, middle);
                layout.Fill(step, numbers);
                csv.Row(step, spelt.TryGetValue(said, out var text) ? text : spelt[said] = Csv.Line(said).TrimEnd('\n'), numbers, ending.Text);
                if (csv.buffer.WrittenCount >= ChunkBytes)
                {
                    await output.WriteAsync(csv.buffer.WrittenMemory, cancellation);
                    csv.buffer.ResetWrittenCount();
                }
            }
        }

        await output.WriteAsync(csv.buffer.WrittenMemory, cancellation);
        await output.FlushAsync(cancellation);
    }

    private static (Period Holds, string Text) EndingAt(ProductSet header, DateTime time)
    {
        var epoch = header.Timeline.LastOrDefault(epoch => epoch.Period.Contains(time));
        var (result, owner) = (header.IsAsReported ? null : epoch?.Result, header.Station.Attribution);
        var until = header.Timeline.Select(other => other.Period.From).Where(from => from > time).Append(epoch?.Period.To ?? Period.Always.To).Min();
        return (new Period(time, until), "," + Csv.Line(
        [
            result?.Method.Name(), result?.Law?.A, result?.Law?.Gamma, header.Radar?.FrequencyGHz, Provenance.ThisRelease, owner?.Creator, owner?.Institution, owner?.License,
        ]));
    }

    private void Row(ProductStep step, string words, ReadOnlySpan<double> numbers, string ending)
    {
        Time(step.Period.To);
        Time(step.Period.From);
        Text(words);
        Number(ProductVariable.Rounded(step.Coverage));
        foreach (var number in numbers)
        {
            Number(number);
        }

        Text(ending);
    }

    private void Text(string text) => Encoding.UTF8.GetBytes(text, buffer);

    // Steps are whole seconds.
    private void Time(DateTime time)
    {
        time.TryFormat(buffer.GetSpan(LongestNumber), out var length, "s", CultureInfo.InvariantCulture);
        buffer.Advance(length);
        buffer.Write("Z,"u8);
    }

    private void Number(double number)
    {
        var (length, bytes) = (0, buffer.GetMemory(LongestNumber));
        bytes.Span[0] = (byte)',';
        if (number == 0)
        {
            bytes.Span[++length] = (byte)'0';
        }
        else if (double.IsFinite(number))
        {
            number.TryFormat(bytes.Span[1..], out length, default, CultureInfo.InvariantCulture);
        }

        buffer.Advance(1 + length);
    }
}
