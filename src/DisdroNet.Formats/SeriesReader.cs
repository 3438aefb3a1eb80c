using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>Reads a series, recognising its format by content.</summary>
public static class SeriesReader
{
    /// <summary>Reads the stream to its end, and leaves it open. The records come in order of time.</summary>
    public static SeriesContent Read(Stream input, SeriesKind kind, ReadOptions options, ReadLimits? limits = null)
    {
        var data = Load(input, limits ?? ReadLimits.Default);
        if (data.GetBuffer() is [0x1f, 0x8b, ..])
        {
            data = Load(new GZipStream(data, CompressionMode.Decompress), limits ?? ReadLimits.Default);
        }

        var (header, line) = (Array.Empty<string>(), 0L);
        var (tips, peaks, samples, spectra) = (new List<Tip>(), new List<Peak>(), new List<Sample>(), new List<Spectrum>());
        SizeClass[] classes = [];
        try
        {
            foreach (var row in data.GetBuffer() is [(byte)'[', ..] ? JsonRows(data) : CsvRows(data))
            {
                line++;
                if (row[0] == "time")
                {
                    header = row;
                    classes = kind != SeriesKind.Spectra ? [] : [.. row[1..].Select(name => new SizeClass(Metres(name.Split('-')[0]), Metres(name.Split('-')[1])))];
                    continue;
                }

                var time = DateTimeOffset.Parse(row[0], CultureInfo.InvariantCulture).UtcDateTime;
                switch (kind)
                {
                    case SeriesKind.Tips:
                        tips.Add(header.Length < 3 ? new Tip(time) : new Tip(time) { DepthM = row[1] == "" ? null : Metres(row[1]), Interval = TimeSpan.FromSeconds(Number(row[2])) });
                        break;
                    case SeriesKind.Peaks:
                        peaks.Add(new Peak(time, (float)Number(row[1])));
                        break;
                    case SeriesKind.Spectra:
                        spectra.Add(new Spectrum(time, classes, [.. row[1..].Select(text => (int)Number(text))]));
                        break;
                    default:
                        samples.Add(new Sample(time, Number(row[1])));
                        break;
                }
            }
        }
        catch (Exception error) when (error is FormatException or IndexOutOfRangeException or JsonException)
        {
            throw new BadInputException($"Line {line} cannot be read: {error.Message}", error) { Line = line };
        }

        var observations = new Observations
        {
            Tips = Sorted(tips),
            Peaks = Sorted(peaks),
            Extinction = kind == SeriesKind.Extinction ? Sorted(samples) : default,
            Reflectivity = kind == SeriesKind.Reflectivity ? Sorted(samples) : default,
            Spectra = Sorted(spectra),
        };
        return new SeriesContent(kind, observations) { Format = "DisdroNet CSV", TotalMm = kind == SeriesKind.Tips ? tips.Count * options.TipDepthMm : null };
    }

    private static T[] Sorted<T>(List<T> records)
        where T : ITimed => [.. records.OrderBy(record => record.Time)];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Metres(string millimetres) => Decimals.Times(Number(millimetres), 0.001m);

    private static IEnumerable<string[]> CsvRows(Stream data)
    {
        using var reader = new StreamReader(data);
        while (reader.ReadLine() is { } line)
        {
            yield return line.Split(',');
        }
    }

    private static IEnumerable<string[]> JsonRows(Stream data)
    {
        using var document = JsonDocument.Parse(data);
        foreach (var item in document.RootElement.EnumerateArray())
        {
            yield return [.. item.EnumerateObject().Select(field => field.Name)];
            yield return [.. item.EnumerateObject().Select(field => field.Value.ToString())];
        }
    }

    private static MemoryStream Load(Stream input, ReadLimits limits)
    {
        var (data, buffer) = (new MemoryStream(), new byte[1 << 16]);
        while (input.Read(buffer) is > 0 and var count)
        {
            data.Write(buffer, 0, data.Length + count <= limits.MaxBytes ? count : throw new InputTooLargeException("The input is too large."));
        }

        data.Position = 0;
        return data;
    }
}
