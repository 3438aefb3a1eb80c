using DisdroNet.Core.Series;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

public class OwnFormatTests
{
    private const string Good = "2025-06-13T10:00:00.000Z,0.5\n";

    [Theory]
    [InlineData("not-a-time,0.5", "is not a date and time")]
    [InlineData("2025-02-30T10:00:00Z,0.5", "does not exist")]
    [InlineData("2025-06-13T25:00:00Z,0.5", "is not a date and time")]
    [InlineData("1969-12-31T23:59:59Z,0.5", "outside 1970 to 2099")]
    [InlineData("0001-01-01T00:00:00+14:00,0.5", "")]
    [InlineData("9999-12-31T23:59:59Z,0.5", "")]
    [InlineData("2250-01-01T00:00:00Z,0.5", "outside 1970 to 2099")]
    [InlineData("2025-06-13T10:00:01Z,NaN", "not a finite number")]
    [InlineData("2025-06-13T10:00:01Z,1e999", "not a finite number")]
    [InlineData("2025-06-13T10:00:01Z,-0.1", "fraction of full scale")]
    [InlineData("2025-06-13T10:00:01Z,0", "fraction of full scale")]
    [InlineData("2025-06-13T10:00:01Z,1.5", "fraction of full scale")]
    [InlineData("2025-06-13T10:00:01Z,", "is empty")]
    [InlineData("2025-06-13T10:00:01Z", "is empty")]
    [InlineData("2025-06-13T10:00:01Z,0,5", "decimal comma")]
    [InlineData("2025-06-13T10:00:01Z,0.5,x", "3 cells")]
    [InlineData("2025-06-13,0.5", "")]
    [InlineData(",0.5", "time is missing")]
    public void A_bad_row_fails_the_whole_input_with_its_line(string row, string cause)
    {
        foreach (var before in new[] { 0, 1, 5000 })
        {
            var error = Refusal(SeriesKind.Peaks, $"time,amplitude\n{string.Concat(Enumerable.Repeat(Good, before))}{row}\n{Good}", ReadOptions.None);

            Assert.Equal(before + 2, error.Line);
            Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(SeriesKind.Tips, "time\ngarbage\n")]
    [InlineData(SeriesKind.Tips, "time\nyesterday\n2025-06-13T10:00:00Z\n")]
    [InlineData(SeriesKind.Tips, "time\nnot a time")]
    [InlineData(SeriesKind.Tips, "time\n12345\n")]
    [InlineData(SeriesKind.Tips, "time,depth_mm,interval_s\n2025-06-13T10:00:00Z,-1,0\n")]
    [InlineData(SeriesKind.Extinction, "time,extinction_per_m\n2025-06-13T10:00:00Z,inf\n")]
    [InlineData(SeriesKind.Extinction, "time,extinction_per_m\n2025-06-13T10:00:00Z,20000\n")]
    [InlineData(SeriesKind.Reflectivity, "time,reflectivity_dbz\n2025-06-13T10:00:00Z,500\n")]
    [InlineData(SeriesKind.Spectra, "time,0.3-0.4,0.4-0.5\n2025-06-13T10:00:00Z,1,-1\n")]
    [InlineData(SeriesKind.Spectra, "time,0.3-0.4,0.4-0.5\n2025-06-13T10:00:00Z,1,1.5\n")]
    [InlineData(SeriesKind.Spectra, "time,0.3-0.4,0.4-0.5\n2025-06-13T10:00:00Z,1\n")]
    public void Every_series_refuses_a_bad_row(SeriesKind kind, string text) => Assert.Equal(2, Refusal(kind, text).Line);

    [Theory]
    [InlineData("2025-06-13T1")]
    [InlineData("2025-06-13T10:01")]
    [InlineData("2025-06-13T10:01:00.000Z")]
    [InlineData("2025-06-13T10:01:00.000Z,")]
    public void A_last_line_that_is_cut_off_is_skipped(string last)
    {
        var content = Read(SeriesKind.Peaks, $"time,amplitude\n{Good}{Good}{last}");

        Assert.Equal((2, 1), (content.Records, content.Skipped));
    }

    [Fact]
    public void A_bad_last_line_is_not_taken_for_a_cut_one() => Assert.Equal(3, Refusal(SeriesKind.Peaks, $"time,amplitude\n{Good}garbage").Line);

    [Fact]
    public void A_reference_may_lack_a_value_and_may_be_slightly_negative()
    {
        var content = Read(SeriesKind.Extinction, Minutes("time,extinction_per_m", "-1e-05  NaN"));

        Assert.Equal([new Sample(Start, -1e-5)], content.All());
        Assert.Equal(2, content.Skipped);
    }

    [Theory]
    [InlineData(SeriesKind.Tips, "time\n")]
    [InlineData(SeriesKind.Tips, "\"TOA5\",\"a\"\n\"TIMESTAMP\",\"RECORD\",\"Rain_mm_Tot\"\n\"TS\",\"RN\",\"mm\"\n\"\",\"\",\"Tot\"\n")]
    [InlineData(SeriesKind.Peaks, "time,amplitude")]
    [InlineData(SeriesKind.Peaks, "TIME;AMPLITUDE\r\n")]
    [InlineData(SeriesKind.Peaks, "[]")]
    [InlineData(SeriesKind.Extinction, "date,visibility\n")]
    [InlineData(SeriesKind.Spectra, "time,0.3-0.4\n")]
    public void A_header_alone_is_no_records(SeriesKind kind, string text) =>
        Assert.Equal((0, 0), (Read(kind, text).Records, Read(kind, text).Skipped));

    [Theory]
    [InlineData("")]
    [InlineData(" \n\n")]
    [InlineData("hello world\n")]
    [InlineData("This is not a time series")]
    [InlineData("<html><body>Gateway timeout</body></html>")]
    [InlineData("{}")]
    [InlineData("[{\"a\":1}]")]
    [InlineData("[null]")]
    public void What_is_no_series_is_refused(string text) => Assert.All(Enum.GetValues<SeriesKind>(), kind => Refusal(kind, text));

    [Fact]
    public void Records_come_sorted_with_equal_ones_kept() => Assert.Equal(
        [new Peak(Start, 0.3f), new Peak(Start, 0.1f), new Peak(Start, 0.1f), new Peak(Start.AddSeconds(1), 0.2f)],
        Read(SeriesKind.Peaks,
            "time,amplitude\n2025-06-13T10:00:01Z,0.2\n2025-06-13T10:00:00Z,0.3\n2025-06-13T10:00:00Z,0.1\n2025-06-13T10:00:00Z,0.1\n").All());

    [Fact]
    public void Options_for_a_loggers_files_do_not_touch_our_own() => Assert.Equal(
        [new Sample(Start, 0.5)],
        Read(SeriesKind.Extinction, "Time;Extinction_per_m\n2025-06-13T10:00:00Z;0,5\n", new() { TimeZone = "+03:00", Column = "MOR", Unit = "km" })
            .All());

    [Theory]
    [InlineData("""[{"time":"2025-06-13T10:00:00Z","amplitude":0.5}]""")]
    [InlineData("""[{"Amplitude":"0.5","Time":1749808800,"note":{"a":[1]}},]""")]
    [InlineData("""[["2025-06-13T12:00:00+02:00",5e-1]]""")]
    [InlineData("""{"station":"a","tags":[],"peaks":[{"time":"2025-06-13T10:00:00Z","amplitude":0.5}]}""")]
    [InlineData("""{"time":["2025-06-13T10:00:00Z"],"amplitude":[0.5]}""")]
    [InlineData("""{"time":"2025-06-13T10:00:00Z","amplitude":0.5}""")]
    [InlineData("\uFEFF// sent by hand\n[ {\"time\":\"2025-06-13T10:00:00Z\",\"amplitude\":0.5} ]")]
    public void Json_is_read_in_any_plausible_shape(string json) =>
        Assert.Equal([new Peak(Start, 0.5f)], Read(SeriesKind.Peaks, json, ReadOptions.None).All());

    [Theory]
    [InlineData("""["2025-06-13T10:00:00Z","2025-06-13T10:00:00Z"]""")]
    [InlineData("""[1749808800,1749808800]""")]
    [InlineData("""{"tips":["2025-06-13T10:00:00Z",{"time":"2025-06-13T10:00:00Z"}]}""")]
    [InlineData("""{"times":["2025-06-13T10:00:00Z","2025-06-13T10:00:00Z"]}""")]
    [InlineData("{\"time\":\"2025-06-13T10:00:00Z\"}\n{\"time\":\"2025-06-13T10:00:00Z\"}\n")]
    public void Tips_in_Json_may_be_bare_times(string json) => Assert.Equal([new Tip(Start), new Tip(Start)], Read(SeriesKind.Tips, json).All());

    [Fact]
    public void Json_takes_the_names_of_the_columns_in_either_style()
    {
        Assert.Equal([new Sample(Start, 0.001)], Read(SeriesKind.Extinction, """[{"time":"2025-06-13T10:00:00Z","extinctionPerM":0.001}]""").All());
        Assert.Equal(0.5, Read(SeriesKind.Tips, """[{"time":"2025-06-13T10:00:00Z"},{"time":"2025-06-13T10:00:01Z","depth_mm":0.3}]""").TotalMm);
        Assert.Equal(7, Read(SeriesKind.Spectra, """[{"time":"2025-06-13T10:00:00Z","0.3-0.4":3,"0.4-0.5":4}]""").Particles);
    }

    [Theory]
    [InlineData("""{"time":"soon","amplitude":0.5}""")]
    [InlineData("""{"time":"2025-06-13T10:00:00Z","amplitude":null}""")]
    [InlineData("""{"time":"2025-06-13T10:00:00Z","amplitude":0.5,"amplitude":0.6}""")]
    [InlineData("""{"amplitude":0.5}""")]
    [InlineData("""{"time":"time"}""")]
    [InlineData("""{"time":"#"}""")]
    [InlineData("""{"time":"total"}""")]
    [InlineData("true")]
    public void A_bad_record_in_Json_is_named_by_its_number(string record) =>
        Assert.StartsWith("Record 2:", Refusal(SeriesKind.Peaks, $$"""[{"time":"2025-06-13T10:00:00Z","amplitude":0.5},{{record}}]""").Message,
            StringComparison.Ordinal);

    [Fact]
    public void Json_behind_other_text_is_not_taken_for_a_header_alone() =>
        Refusal(SeriesKind.Peaks, "```\n[{\"time\": \"2025-06-13T10:00:00Z\", \"amplitude\": 0.5}]\n```\n");

    [Fact]
    public void Json_that_is_cut_off_is_refused() => Assert.Equal(2, Refusal(SeriesKind.Tips, "[\"2025-06-13T10:00:00Z\",\n\"2025-06").Line);
}
