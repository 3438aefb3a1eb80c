using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Tests.Reading;

namespace DisdroNet.Formats.Tests.Stations;

public sealed class StationFolderTests : IDisposable
{
    private const string Station = """{"id":"a","sensor":{"areaCm2":50},"gauge":{"tipDepthMm":0.2}}""";

    private readonly ScratchFolder folder = new();

    public StationFolderTests() => folder.Write("station.json", Station);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Files_of_a_series_are_merged_keeping_as_many_equal_records_as_any_one_has()
    {
        const string first = "2025-06-13T10:00:00Z\n", second = "2025-06-13T10:01:00Z\n";
        Directory.CreateDirectory(folder.PathOf("tips/2025"));
        folder.Write("Tips.CSV", $"time\n{first}{first}{second}");
        folder.Write("tips/2025/june.dat", $"time\n{first}{second}{second}{second}");
        folder.Write("tips.csv.bak", "time\n2020-01-01T00:00:00Z\n");
        folder.Write("notes.txt", "cleaned the funnel");

        Assert.Equal([0, 0, 1, 1, 1], StationFolder.Read(folder.FullName).Observations.Tips.ToArray().Select(tip => tip.Time.Minute));
    }

    [Fact]
    public void An_error_names_the_file_and_the_field_that_settles_it()
    {
        folder.Write("extinction.dat", Inputs.Minutes("date,vis_m", "2000"));

        Assert.Matches(@"extinction\.dat: Line 2: .* Set files\.extinction\.timeZone in station\.json\.$", Refusal());
    }

    [Fact]
    public void Tips_of_another_depth_than_the_gauges_carry_it()
    {
        folder.Write("station.json", Station[..^1] + ""","files":{"tips":{"timeZone":"UTC","tipDepthMm":0.5}}}""");
        folder.Write("tips.txt", Inputs.Minutes("date,counter", "7 8"));

        Assert.Equal(0.0005, Assert.Single(StationFolder.Read(folder.FullName).Observations.Tips.ToArray()).DepthM);
    }

    [Theory]
    [InlineData("time\n2025-06-13T10:00:00Z\n")]
    [InlineData("time,depth_mm,interval_s\n2025-06-13T10:00:00Z,,60\n")]
    [InlineData("""["2025-06-13T10:00:00Z"]""")]
    public void Our_own_tips_stay_the_gauges_and_another_depth_is_noted_as_unused(string text)
    {
        var path = folder.Write("tips.csv", text);
        Assert.Empty(StationFolder.Read(folder.FullName).Notes);

        folder.Write("station.json", Station[..^1] + ""","files":{"tips":{"tipDepthMm":0.5}}}""");
        var data = StationFolder.Read(folder.FullName);
        var content = StationFolder.ReadFile(path, SeriesKind.Tips, new() { TipDepthMm = 0.5 });

        Assert.Null(Assert.Single(data.Observations.Tips.ToArray()).DepthM);
        Assert.StartsWith("tips.csv: The tip depth of 0.5 mm is not used", Assert.Single(data.Notes), StringComparison.Ordinal);
        Assert.Equal((0.5, 0.2), (content.TotalMm, content.For(data.Document).TotalMm));
    }

    [Fact]
    public void Overlapping_downloads_of_an_event_logger_hold_each_tip_once_however_they_spell_the_time()
    {
        using var folder = new ScratchFolder();
        static string Download(int first, Func<int, string> timeOf) => "\"#\",\"Date Time, GMT-05:00\",\"Event, units (LGR S/N: 1)\"\n"
            + string.Concat(Enumerable.Range(first, 6).Select(tip => $"{tip - first + 1},{timeOf(tip)},{tip + 1}.00\n"));
        folder.Write("station.json", """{"id":"roof","sensor":{"areaCm2":50},"gauge":{"tipDepthMm":0.2}}""");
        folder.Write("tips-january.csv", Download(0, tip => $"01/25/20 03:1{tip}:{10 + tip * tip % 47} PM"));
        folder.Write("tips-february.csv", Download(3, tip => $"2020-01-25 15:1{tip}:{10 + tip * tip % 47}"));

        // The first reading only says where the count began.
        Assert.Equal(
            Enumerable.Range(1, 8).Select(tip => new DateTime(2020, 1, 25, 20, 10 + tip, 10 + tip * tip % 47, DateTimeKind.Utc)),
            StationFolder.Read(folder.FullName).Observations.Tips.ToArray().Select(tip => tip.Time));
    }

    [Fact]
    public void An_empty_file_costs_nothing_and_notes_on_many_files_are_said_once()
    {
        folder.Write("extinction-0.csv", " \n");
        for (var day = 1; day <= 5; day++)
        {
            folder.Write($"extinction-{day}.csv", $"time,extinction_per_m\n2025-06-0{day}T10:00:00Z,0.001\n2025-06-0{day}T10:01:00Z,\n");
        }

        var data = StationFolder.Read(folder.FullName);

        Assert.Equal(5, data.Observations.Extinction.Length);
        Assert.Equal(["extinction-0.csv: Empty, and left out.", "extinction-1.csv and 4 other files: Skipped 5 rows without a value (first at line 3)."],
            data.Notes);
    }

    [Theory]
    [InlineData("\"2025-06-01 00:20:00Z\"")]
    [InlineData("\"2025-06-01T00:20:00+0000\"")]
    [InlineData("\"2025/6/1 02:20 GMT+2\"")]
    [InlineData("\"1 Jun 2025 00:20 UTC\"")]
    [InlineData("1748737200")]
    public void A_station_takes_the_times_that_a_series_does(string time) => Assert.Equal(
        [Inputs.At("2025-06-01T00:20:00Z")], StationDocument.Parse($$"""{"id":"a","sensor":{"areaCm2":50},"sensorSwaps":[{{time}}]}""").SensorSwaps);

    [Fact]
    public void A_misspelt_field_is_noted()
    {
        folder.Write("station.json", """{"id":"a","altitude":3000,"sensor":{"AreaCm2":50,"deadTime":5}}""");

        Assert.Equal(["station.json: These fields are unknown and ignored: 'altitude', 'sensor.deadTime'."], StationFolder.Read(folder.FullName).Notes);
    }

    [Fact]
    public void A_folder_without_a_station_is_refused()
    {
        File.Delete(folder.PathOf("station.json"));

        var message = Refusal();

        Assert.Contains("has no station.json.", message, StringComparison.Ordinal);
        Assert.Equal("roof", StationDocument.Parse(message[message.IndexOf('{')..]).Id);
    }

    [Theory]
    [InlineData("100 101 102|108 109", 9)]
    [InlineData("100 101 102|103|104|105 105", 5)]
    [InlineData("100 101 140|102 103", 3)]
    [InlineData("100 101 102|0 103 104", 4)]
    [InlineData("100 101 102|0 1 2", 4)]
    [InlineData("100 101 102|- - 108 109", 3)]
    public void A_counter_goes_on_from_one_file_to_the_next_unless_rows_are_missing(string files, int tips)
    {
        folder.Write("station.json", Station[..^1] + ""","files":{"tips":{"timeZone":"UTC"}}}""");
        var minute = 0;
        foreach (var values in files.Split('|'))
        {
            var rows = values.Split(' ').Select(value => $"{Inputs.Start.AddMinutes(minute++):s},{value}\n");
            folder.Write($"tips.{9 - minute}", "date,counter\n" + string.Concat(rows));
        }

        Assert.Equal(tips, StationFolder.Read(folder.FullName).Observations.Tips.Length);
    }

    [Fact]
    public void Data_files_of_no_series_are_named_with_the_rule()
    {
        Array.ForEach(["gauge.csv", "laser.csv", "replaced-tips.csv", "notes.txt", "sensor.wav"], name => folder.Write(name, ""));

        Assert.Matches("^gauge.csv, laser.csv: Not read.* begins with tips, ", Assert.Single(StationFolder.Read(folder.FullName).Notes));
    }

    [Theory]
    [InlineData(24, "0 2", "0 0 2.2", 21)]
    [InlineData(4, "0 2 18", "2.2 2.2", 11)]
    public void A_fall_between_files_is_a_daily_reset_only_where_the_files_are_daily(int hours, string first, string second, int tips)
    {
        static string Rows(int hour, IEnumerable<string> values) =>
            "date,total_mm\n" + string.Concat(values.Select((value, row) => $"{Inputs.Start.AddHours(hour + row):s}Z,{value}\n"));

        var values = first.Split(' ');
        folder.Write("station.json", Station[..^1] + ""","files":{"tips":{"unit":"mm-cumulative"}}}""");
        folder.Write("tips-1.csv", Rows(0, values.Concat(Enumerable.Repeat(values[^1], hours - values.Length))));
        folder.Write("tips-2.csv", Rows(hours, second.Split(' ')));

        Assert.Equal(tips, StationFolder.Read(folder.FullName).Observations.Tips.Length);
    }

    [Fact]
    public void Writing_never_mixes_with_or_destroys_a_loggers_files()
    {
        var path = folder.Write("tips.dat", "time\n");

        Assert.Throws<BadInputException>(() => StationFolder.Write(folder.FullName, StationDocument.Parse(Station), Observations.None));
        Assert.Equal([path], StationFolder.FilesOf(folder.FullName, SeriesKind.Tips));
    }

    private string Refusal() => Assert.Throws<BadInputException>(() => StationFolder.Read(folder.FullName)).Message;
}
