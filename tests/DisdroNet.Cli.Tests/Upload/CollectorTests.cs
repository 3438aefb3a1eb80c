using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using DisdroNet.Cli.Upload;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Formats.Stations;
using DisdroNet.Testing.Servers;
using Microsoft.Extensions.Time.Testing;

namespace DisdroNet.Cli.Tests.Upload;

public sealed class CollectorTests : IDisposable
{
    private const string PeaksHeader = "time,amplitude\n";

    private static readonly DateTime Noon = new(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder station = new();
    private readonly ScratchFolder state = new();
    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);
    private readonly List<string> notes = [];
    private ReadOptions options = ReadOptions.None;

    // What a server would hold, had it been sent every batch.
    private Observations held = Observations.None;
    private long bytesRead;
    private int minutesLogged;

    public void Dispose()
    {
        station.Dispose();
        state.Dispose();
    }

    [Fact]
    public void A_long_file_that_grows_is_read_only_near_its_end_even_after_a_restart()
    {
        var path = station.Write("peaks.csv", PeaksHeader + Peaks(0, 150_000));
        Assert.Equal(150_000, Pass());
        Assert.Equal(0, Pass());

        File.AppendAllText(path, Peaks(150_000, 10));

        Assert.Equal(10, Pass());
        Assert.InRange(bytesRead, 1, new FileInfo(path).Length / 10);
        Assert.Equal(150_010, held.Peaks.Length);
    }

    [Fact]
    public void A_weather_logger_is_followed_and_only_its_new_rows_are_sent()
    {
        string Rows(int first, int count) => string.Concat(Enumerable.Range(first, count).Select(i => $"{Noon.AddMinutes(i):s}Z,{i % 40},{(i % 7 == 0 ? "NAN" : "50")}\n"));
        options = OptionsOf(["--wind-unit", "km/h"]);
        var path = station.Write("weather.dat", "Timestamp,Wind,AirTF\n" + Rows(0, 25_000));
        Assert.Equal(25_000, Pass());

        File.AppendAllText(path, Rows(25_000, 10));

        Assert.Equal(10, Pass());
        Assert.Equal(Csv(SeriesKind.Weather, Whole("weather.dat", SeriesKind.Weather)), Csv(SeriesKind.Weather, held));
    }

    [Fact]
    public void Wherever_a_writer_pauses_within_its_lines_the_server_ends_with_exactly_the_file()
    {
        var text = PeaksHeader + string.Concat(Enumerable.Range(0, 6).Select(i => Peaks(i / 3, 1)));
        foreach (var letter in text)
        {
            File.AppendAllText(station.PathOf("peaks.csv"), $"{letter}");
            Pass();
        }

        Assert.Equal(Whole("peaks.csv", SeriesKind.Peaks).Peaks.ToArray(), held.Peaks.ToArray());
    }

    [Fact]
    public void Equal_records_are_never_parted_by_a_batch_s_end_or_by_a_pass()
    {
        var path = station.Write("peaks.csv", PeaksHeader + Peaks(0, Spool.BatchRecords - 2) + Repeated(Peaks(Spool.BatchRecords, 1), 5000));
        Pass();
        File.AppendAllText(path, Peaks(Spool.BatchRecords, 1));
        Pass();

        Assert.Equal(Spool.BatchRecords - 2 + 5001, held.Peaks.Length);
    }

    [Fact]
    public void A_rotated_file_is_read_on_under_its_new_name()
    {
        var path = station.Write("peaks.csv", PeaksHeader + Peaks(0, 100));
        Pass();

        File.AppendAllText(path, Peaks(100, 5));
        File.Move(path, $"{path}.1");
        station.Write("peaks.csv", PeaksHeader + Peaks(105, 7));

        Assert.Equal(12, Pass());
        Assert.Equal(112, held.Peaks.Length);
    }

    [Fact]
    public void A_truncated_file_is_read_with_the_header_that_it_lost()
    {
        station.Write("extinction.dat", "Time (UTC);Temperature;Visibility (m)\n2025-06-01 12:00:00;20;2996\n2025-06-01 12:01:00;20;2996\n");
        Pass();

        station.Write("extinction.dat", "");
        Pass();
        station.Write("extinction.dat", "2025-06-01 12:02:00;21;1498\n");
        Pass();

        Assert.Equal([0.001, 0.001, 0.002], held.Extinction.ToArray().Select(sample => Math.Round(sample.Value, 5)));
    }

    [Theory]
    [InlineData("Exported,2025-05-31 10:00\r\n\r\nStation,Time (UTC),Visibility (m)\r\n", "roof,2025-06-01 12:00:00,2996\r\n")]
    [InlineData("Time (UTC);Visibility (m)\n", "Jun 1 2025 12:00:00;2996\n")]
    [InlineData("", "Jun 1 2025 12:00:00;2996\n")]
    public void Rows_that_begin_with_a_letter_are_no_header(string header, string row)
    {
        using var file = new LogFile(station.Write("extinction.dat", header + Repeated(row, 3)));

        Assert.Equal(header, Encoding.UTF8.GetString(file.Header()));
    }

    [Fact]
    public void A_follower_says_that_a_new_option_needs_a_restart()
    {
        station.Write("tips.csv", "Tip time\n2025-06-01 07:00:05\n");
        Pass();

        Assert.EndsWith("Set files.tips.timeZone in station.json. Then restart the uploader.", Assert.Single(notes));
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(-50, 150)]
    public void A_rewritten_file_is_sent_again_whole(int first, int count)
    {
        var path = station.Write("peaks.csv", PeaksHeader + Peaks(0, 100));
        Pass();

        station.Write("peaks.csv", PeaksHeader + Peaks(first, count).Replace("0.00150", "0.00750", StringComparison.Ordinal));
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddSeconds(1));

        Assert.Equal(count, Pass());
        Assert.Contains(held.Peaks.ToArray(), peak => peak.Amplitude == 0.0075f);
    }

    [Fact]
    public void A_last_line_without_an_end_is_believed_once_the_file_has_long_been_quiet()
    {
        station.Write("peaks.csv", PeaksHeader + Peaks(0, 3).TrimEnd());
        Assert.Equal(2, Pass());

        clock.Advance(TimeSpan.FromHours(2));

        Assert.Equal(1, Pass());
        Assert.Equal(0, Pass());
    }

    [Fact]
    public void A_running_total_loses_no_tip_between_passes()
    {
        static string Rows(int first, int count) =>
            string.Concat(Enumerable.Range(first, count).Select(i => $"{Noon.AddMinutes(i):yyyy-MM-dd HH:mm:ss},{5000 + i / 7}\n"));

        options = new ReadOptions { TimeZone = "America/Lima", TipDepthMm = 0.2 };
        var path = station.Write("tips.dat", "Date,Cumulative tips\n" + Rows(0, 600));
        Pass();
        for (var row = 600; row < 620; row += 2)
        {
            File.AppendAllText(path, Rows(row, 2));
            Pass();
        }

        clock.Advance(TimeSpan.FromHours(2));
        Pass();
        Assert.Equal(Whole("tips.dat", SeriesKind.Tips).Tips.ToArray(), held.Tips.ToArray());
    }

    [Fact]
    public void A_daily_total_stays_one_where_the_file_s_end_alone_looks_like_amounts()
    {
        static IEnumerable<double> Day(int tips) => Enumerable.Range(0, 1440).Select(minute => 0.2 * Math.Clamp((minute - 600) / 5, 0, tips));

        options = new ReadOptions { Unit = "mm", TipDepthMm = 0.2 };
        Log("tips.csv", "rain_mm", [.. Day(40), .. Day(30), .. Day(0), .. Day(1), .. new double[600]]);
        Pass();
        foreach (var rows in new[] { 1, 60, 60 })
        {
            Log("tips.csv", "rain_mm", [.. Enumerable.Repeat(0.2, rows)]);
            Pass();
        }

        Assert.Equal(72, held.Tips.Length);
    }

    // A row a pass. At '|' the file is rotated, and at '/' it is truncated.
    [Theory]
    [InlineData("counter", "100 101 102 140 102 102", 2)]
    [InlineData("counter", "100 101 102 101 101 102 103", 3)]
    [InlineData("counter", "100 101 140 140 140 140 140 140 140 140 102", 2)]
    [InlineData("counter", "100 101 102 | 108 109", 9)]
    [InlineData("counter", "100 101 102 / 108 109", 9)]
    [InlineData("counter", "100 101 140 | 102 103", 3)]
    [InlineData("counter", "100 101 102 | 0 103", 3)]
    [InlineData("rain_mm", "20 20 20.2 20.4 | 20.6 20.6 20.8", 4)]
    [InlineData("rain_mm", "0.4 0.4 0 0.2 0", 5)]
    public void A_followed_gauge_gives_the_rain_of_its_finished_files(string column, string rows, int tips)
    {
        options = new ReadOptions { TipDepthMm = 0.2 };
        foreach (var row in rows.Split(' '))
        {
            if (row is "|" or "/")
            {
                File.Move(station.PathOf("tips.csv"), row == "|" ? station.PathOf("tips.csv.1") : state.PathOf("gone"));
                station.Write("tips.csv", "");
            }
            else
            {
                Log("tips.csv", column, double.Parse(row, CultureInfo.InvariantCulture));
            }

            Pass();
        }

        clock.Advance(TimeSpan.FromDays(2));
        Pass();
        Assert.Equal(tips, held.Tips.Length);
    }

    [Fact]
    public void A_counter_s_rain_waits_for_five_readings_and_no_longer()
    {
        options = new ReadOptions { TipDepthMm = 0.2 };
        Log("tips.csv", "counter", 100, 101, 101, 101, 101, 101);
        Assert.Equal(0, Pass());

        Log("tips.csv", "counter", 101);
        Assert.Equal(1, Pass());
    }

    [Fact]
    public void An_event_logger_s_held_tips_survive_its_rotation()
    {
        options = new ReadOptions { TipDepthMm = 0.2 };
        int[] gaps = [1, 7, 2, 9, 3, 8, 1, 4];
        foreach (var (count, gap) in gaps.Index())
        {
            minutesLogged += gap;
            Log(count < 4 ? "tips-a.csv" : "tips-b.csv", "counter", 100 + count);
            Pass();
        }

        clock.Advance(TimeSpan.FromHours(2));
        Pass();
        Assert.Equal(6, held.Tips.Length);
    }

    [Fact]
    public void A_counter_s_file_that_comes_late_is_joined_to_the_next()
    {
        options = new ReadOptions { TipDepthMm = 0.2 };
        Log("late", "counter", 100, 101, 102);
        Log("tips.csv", "counter", 108, 109);
        Pass();
        File.Move(station.PathOf("late"), station.PathOf("tips.csv.1"));
        Pass();

        clock.Advance(TimeSpan.FromHours(2));
        Pass();
        Assert.Equal(9, held.Tips.Length);
    }

    [Fact]
    public void Every_field_file_gives_the_same_records_in_pieces_as_whole()
    {
        var folder = ReferenceData.PathOrSkip("field-files");
        var manifest = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "manifest.json")))!;
        Assert.All(manifest.AsArray(), entry => AssertSameInPieces(
            SeriesNames.Parse((string)entry!["kind"]!)!.Value,
            File.ReadAllBytes(Path.Combine(folder, (string)entry["file"]!)),
            OptionsOf([.. entry["options"]!.AsArray().Select(flag => (string)flag!)])));
    }

    [Fact]
    public void A_file_of_every_family_gives_the_same_records_in_pieces_as_whole() =>
        Assert.All(ReaderFuzzer.Seeds, seed => AssertSameInPieces(seed.Kind, seed.Data, new() { TimeZone = "UTC", TipDepthMm = 0.2 }));

    [Fact]
    public void A_file_that_cannot_be_read_is_named_and_holds_up_no_other()
    {
        station.Write("peaks-a.csv", "These are notes.\nThey are no table.\n");
        station.Write("peaks-b.csv", PeaksHeader + Peaks(0, 3));

        Assert.Equal(3, Pass());
        Assert.Contains("peaks-a.csv is not sent: ", Assert.Single(notes));
    }

    [Fact]
    public void While_the_link_is_down_small_additions_share_one_batch()
    {
        using var spool = new Spool(state.FullName);
        foreach (var second in new[] { 0, 1, 2 })
        {
            spool.Add(SeriesKind.Tips, new Observations { Tips = new Tip[] { new(Noon.AddSeconds(second)) } });
        }

        Assert.Equal(3, StationFolder.ReadFile(Assert.Single(spool.Waiting).Path, SeriesKind.Tips, ReadOptions.None).Records);
    }

    private static string Peaks(int first, int count) => string.Concat(Enumerable.Range(first, count)
        .Select(i => string.Create(CultureInfo.InvariantCulture, $"{Noon.AddSeconds(i):s}Z,0.00{100 + Math.Abs(i) % 900}\n")));

    private static void AssertSameInPieces(SeriesKind kind, byte[] bytes, ReadOptions options)
    {
        using var run = new CollectorTests { options = options };
        foreach (var share in new[] { 0.7, 0.9, 0.999, 1 })
        {
            File.WriteAllBytes(run.station.PathOf(kind.Name()), bytes[..(int)(share * bytes.Length)]);
            run.Pass();
        }

        // A counter's last tips wait for two of its steps, and one may take a day.
        run.clock.Advance(TimeSpan.FromDays(3));
        run.Pass();
        Assert.Equal(Csv(kind, run.Whole(kind.Name(), kind)), Csv(kind, run.held));
    }

    private static ReadOptions OptionsOf(string[] arguments)
    {
        var (command, flags) = (new RootCommand(), new ReadOptionFlags());
        flags.AddTo(command);
        return flags.ValueIn(command.Parse(arguments));
    }

    private static string Repeated(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static string Csv(SeriesKind kind, Observations observations) => Encoding.UTF8.GetString(RemoteStation.CsvOf(kind, observations));

    /// <summary>Adds a row a minute to a gauge's file, after a header if it is empty.</summary>
    private void Log(string name, string column, params double[] values)
    {
        var file = new FileInfo(station.PathOf(name));
        var rows = values.Select(value => string.Create(CultureInfo.InvariantCulture, $"{Noon.Date.AddMinutes(minutesLogged++):s}Z,{value:0.#}\n"));
        File.AppendAllText(file.FullName, (file is { Exists: true, Length: > 0 } ? "" : $"timestamp,{column}\n") + string.Concat(rows));
    }

    private Observations Whole(string name, SeriesKind kind) => StationFolder.ReadFile(station.PathOf(name), kind, options).For(new()).Observations;

    /// <summary>Collects as a newly started follower would, and empties the spool.</summary>
    /// <returns>How many records it sent.</returns>
    private long Pass()
    {
        using var spool = new Spool(state.FullName);
        var source = new UploadSource(station.FullName, Enum.GetValues<SeriesKind>().ToDictionary(kind => kind, _ => options)) { IsFollowed = true };
        var collector = new Collector(source, spool, Bookmarks.Load(Collector.BookmarkPath(spool), "a server"), notes.Add, clock);
        collector.Collect(CancellationToken.None);
        bytesRead = collector.BytesRead;

        long sent = 0;
        while (spool.Waiting is [var batch, ..])
        {
            var content = StationFolder.ReadFile(batch.Path, batch.Kind, options);
            (held, sent) = (SeriesMerge.Merge(held, content.Observations), sent + content.Records);
            spool.Remove(batch);
        }

        return sent;
    }
}
