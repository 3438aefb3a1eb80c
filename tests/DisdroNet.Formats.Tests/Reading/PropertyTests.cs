using System.Globalization;
using System.Text;
using CsCheck;
using DisdroNet.Core.Series;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

/// <summary>Rules that hold for any data. Each case is built from one number, so a failure names the seed that repeats it.</summary>
public class PropertyTests
{
    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-ddTHH:mm:ssZ", "yyyy/MM/dd HH:mm:ss", "dd.MM.yyyy HH:mm:ss", "M/d/yyyy h:mm:ss tt", "dd-MMM-yyyy HH:mm:ss", "MMMM d, yyyy HH:mm:ss",
        "yyyyMMddHHmmss", "yyyy-MM-dd HH:mm:ss.fff+00:00",
    ];

    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false), Encoding.UTF32, Encoding.Latin1];

    [Fact]
    public void A_table_gives_the_same_records_however_it_is_saved() => ForAll(300, random =>
    {
        var tips = Enumerable.Range(0, 30).Select(row => row % 3 == 0 ? 0 : random.Next(4)).ToList();
        var (separator, format) = (Pick(random, ",", ";", "\t", "|", ", "), Pick(random, TimeFormats));
        var (quoteAll, reversed, comma) = (random.Next(2) == 0, random.Next(2) == 0, random.Next(2) == 0);
        string Line(params string[] cells) => string.Join(separator, (reversed ? cells.Reverse() : cells)
            .Select(cell => quoteAll || cell.Contains(separator[0]) ? $"\"{cell}\"" : cell));
        var rows = tips.Select((count, minute) => Line(
            Start.AddMinutes(minute).ToString(format, CultureInfo.InvariantCulture),
            "21",
            (count * 0.2m).ToString(CultureInfo.InvariantCulture).Replace('.', comma ? ',' : '.')));
        string[] titles = [Pick(random, "Estación Añasco", "# Exported: 2025-07-01", "", Line("Exported", "2025-07-01 08:00", ""), "Rain over time")];
        var header = Line(Pick(random, "Time", "DATE", "timestamp"), "Temp °C", Pick(random, "Rain (mm)", "RAIN_MM", "precipitation, mm"));
        var text = string.Join(Pick(random, "\n", "\r\n", "\r"),
            [.. titles, header, .. random.Next(4) == 0 ? rows.Reverse() : rows, .. Enumerable.Repeat("", random.Next(3))]);
        var encoding = Pick(random, Encodings);
        byte[] data = [.. encoding.Preamble, .. encoding.GetBytes(text)];

        var content = Read(SeriesKind.Tips, random.Next(3) == 0 ? LoggerFiles.Gzip(data) : data);

        var expected = tips.SelectMany((count, minute) => Enumerable.Repeat(Start.AddMinutes(minute), count));
        Assert.True(
            content.Skipped == 0 && content.TipTimes().SequenceEqual(expected),
            $"{string.Join(' ', content.Notes)}\n{text[..200].ReplaceLineEndings()}");
    });

    [Fact]
    public void The_fast_way_reads_what_the_general_way_reads() => ForAll(100, random =>
    {
        string Row()
        {
            var time = new DateTimeOffset(Start.AddTicks(random.NextInt64(TimeSpan.TicksPerDay * 400)))
                .ToOffset(TimeSpan.FromMinutes(30 * random.Next(-20, 20)));
            var stamp = random.Next(2) == 0
                ? time.UtcDateTime.ToString(Pick(random, "O", "yyyy-MM-ddTHH:mm:ssZ", "yyyy-MM-ddTHH:mm:ss.fffZ"), CultureInfo.InvariantCulture)
                : time.ToString(Pick(random, "O", "yyyy-MM-dd HH:mm:ss.ffffffzzz"), CultureInfo.InvariantCulture);
            var value = Math.Pow(10, -12 * random.NextDouble()) * Pick(random, 1, -0.1);
            return $"{stamp},{value.ToString(Pick(random, "R", "G4", "e3", "F8", "F25"), CultureInfo.InvariantCulture)}{Pick(random, "\n", "\r\n")}";
        }

        var rows = Enumerable.Range(0, random.Next(10) == 0 ? 4000 : 40).Select(_ => Row()).ToList();
        rows.Insert(random.Next(rows.Count), Pick(random, "", "\n", "# remark\n", "\"2025-06-13T10:00:00Z\",1\n"));

        Assert.Equal(
            Read(SeriesKind.Extinction, "Time,Extinction_per_m\n" + string.Concat(rows)).All(),
            Read(SeriesKind.Extinction, "time,extinction_per_m\n" + string.Concat(rows)).All());
    });

    [Fact]
    public void A_counter_with_resets_wraps_and_glitches_gives_the_rain_that_fell() => ForAll(150, random =>
    {
        var (counter, fallen) = (Pick(random, 0, 500, 65_500, 40_000), 0);
        var readings = new List<int> { counter };
        for (var row = 1; row < 200; row++)
        {
            var tips = random.Next(3) == 0 ? random.Next(1, 4) : 0;
            var fault = row % 20 == 0 && counter is > 30 and < 65_000 ? random.Next(6) : -1;
            (counter, fallen) = fault == 0 ? (0, fallen) : ((counter + tips) % 65_536, fallen + tips);
            readings.Add(fault switch { 1 => 0, 2 => 65_535, 3 => counter + 40, _ => counter });
        }

        Assert.Equal(fallen, Read(SeriesKind.Tips, Minutes("time,count", string.Join(' ', readings))).Records);
    });

    [Fact]
    public void Showers_of_any_strength_are_not_taken_for_a_counter() => ForAll(100, random =>
    {
        var (strength, phase) = (Pick(random, 0.5, 2, 10), random.NextDouble());
        var tips = Enumerable.Range(0, 120)
            .Select(row => (int)(strength * Math.Max(0, Math.Sin(row / 8.0 + phase)) * (0.5 + random.NextDouble()) + random.NextDouble())).ToList();

        Assert.Equal(tips.Sum(), Read(SeriesKind.Tips, Minutes("time,count", string.Join(' ', tips))).Records);
    });

    [Fact]
    public void Whatever_is_written_is_read_back_unchanged() => ForAll(60, random =>
    {
        T[] Some<T>(Func<DateTime, T> make) =>
            [.. Enumerable.Range(0, random.Next(30))
                .Select(_ => Start.AddMicroseconds(random.NextInt64(5) * random.NextInt64(1L << 30))).Order().Select(make)];
        SizeClass[][] classes = [[new(0.31e-3, 0.408e-3), new(0.408e-3, 1e-3)], [new(0, random.NextDouble() * 1e-3)]];
        var observations = new Observations
        {
            Tips = Some(time => new Tip(time)
            {
                DepthM = random.Next(2) == 0 ? null : random.NextDouble() * 1e-2,
                Interval = TimeSpan.FromSeconds(random.Next(3) * 30),
            }),
            Peaks = Some(time => new Peak(time, (float)Math.Pow(10, -9 * random.NextDouble()))),
            Extinction = Some(time => new Sample(time, (random.NextDouble() - 0.1) * 1e-3)),
            Reflectivity = Some(time => new Sample(time, random.NextDouble() * 90 - 30)),
            Spectra = Some(time => Pick(random, classes) is var sizes ? new Spectrum(time, sizes, [.. sizes.Select(_ => random.Next(500))]) : null!),
        };
        using var scratch = new ScratchFolder();
        var station = StationDocument.Parse("""
            {"id":"a","sensor":{"areaCm2":50},"gauge":{"tipDepthMm":0.2},"files":{"tips":{"column":"Rain","unit":"in","tipDepthMm":0.5}}}
            """);

        StationFolder.Write(scratch.FullName, station, observations);

        Assert.Equal(ReaderFuzzer.RecordsOf(observations), ReaderFuzzer.RecordsOf(StationFolder.Read(scratch.FullName).Observations));
    });

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    // Only a run's first case follows CsCheck's seed, so each case is a run.
    private static void ForAll(int cases, Action<Random> rule)
    {
        for (var index = 0u; index < cases; index++)
        {
            Gen.Int.Uniform.Sample(seed => rule(new Random(seed)), seed: new PCG(1, 0x9E3779B97F4A7C15 * (index + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
