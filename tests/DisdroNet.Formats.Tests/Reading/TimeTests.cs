using DisdroNet.Core.Series;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

public class TimeTests
{
    [Theory]
    [InlineData("2025-06-13T14:05:09Z")]
    [InlineData("2025-06-13t14:05:09z")]
    [InlineData("2025-06-13 19:35:09+05:30")]
    [InlineData("2025-06-13 09:05:09 -0500")]
    [InlineData("2025-06-13 09:05:09 GMT-5")]
    [InlineData("2025/6/13 14:05:09")]
    [InlineData("13.06.2025 14:05:09")]
    [InlineData("13. 6. 2025 14.05.09")]
    [InlineData("6/13/2025 2:05:09 PM")]
    [InlineData("13/06/2025 02:05:09 p. m.")]
    [InlineData("13-Jun-25 14:05:09")]
    [InlineData("13. Juni 2025 14:05:09")]
    [InlineData("\"Fri, 13 Jun 2025 14:05:09 GMT\"")]
    [InlineData("\"June 13th, 2025 2:05:09pm\"")]
    [InlineData("14:05:09 13.06.2025")]
    [InlineData("20250613140509")]
    [InlineData("20250613T140509Z")]
    [InlineData("20250613_140509_000000")]
    [InlineData("2025年6月13日 14:05:09")]
    [InlineData("1749823509")]
    [InlineData("1749823509000")]
    public void A_time_is_read_in_any_usual_spelling(string text) =>
        Assert.Equal([At("2025-06-13T14:05:09Z")], Read(SeriesKind.Tips, $"time\n{text}\n").TipTimes());

    [Theory]
    [InlineData("Date,Time,Rain_mm\n2025-06-13,14:05,0.2\n")]
    [InlineData("Time;Rain_mm;Date\n14:05;0,2;13.06.2025\n")]
    [InlineData("Date,Time,Half,Rain_mm\n6/13/2025,2:05,PM,0.2\n")]
    [InlineData("Year,Month,Day,Hour,Minute,Rain_mm\n2025,6,13,14,5,0.2\n")]
    [InlineData("start,end,rain_mm\n2025-06-13 14:00,2025-06-13 14:05,0.2\n")]
    [InlineData("local time,time (UTC),rain_mm\n2025-06-13 16:05,2025-06-13 14:05,0.2\n")]
    [InlineData("time rain_mm\n2025-06-13 14:05   0.2\n")]
    [InlineData("Date,Rain_mm\n45821.5868055556,0.2\n")]
    public void A_time_may_take_several_columns_or_be_one_of_several(string text) =>
        Assert.Equal([At("2025-06-13T14:05:00Z")], Read(SeriesKind.Tips, text).TipTimes());

    [Theory]
    [InlineData("6/13/2025 12:00:01 AM", "2025-06-13T00:00:01Z")]
    [InlineData("6/13/2025 12:00:01 PM", "2025-06-13T12:00:01Z")]
    [InlineData("2025-12-31 24:00:00", "2026-01-01T00:00:00Z")]
    [InlineData("2025-06-13T00:00:00.123456789Z", "2025-06-13T00:00:00.123456Z")]
    public void The_edges_of_the_day_and_of_the_second_are_right(string text, string expected) =>
        Assert.Equal([At(expected)], Read(SeriesKind.Tips, $"time\n{text}\n").TipTimes());

    [Fact]
    public void A_time_without_a_zone_asks_for_one()
    {
        var question = Question(SeriesKind.Tips, "time\n2025-06-13T10:00:00Z\n2025-06-13T10:01:00\n", ReadOptions.None);

        Assert.Equal(("timeZone", 3), (question.Option, question.Line));
        Assert.EndsWith("Set --time-zone.", question.MessageNaming("--time-zone"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("america/lima")]
    [InlineData("-05:00")]
    [InlineData("UTC-5")]
    public void A_zone_is_a_name_or_an_offset(string zone) =>
        Assert.Equal([At("2025-06-13T15:00:00Z")], Read(SeriesKind.Tips, "time\n2025-06-13 10:00:00\n", new() { TimeZone = zone }).TipTimes());

    [Fact]
    public void An_unknown_zone_is_refused() =>
        Assert.Equal("timeZone", Question(SeriesKind.Tips, "time\n", new() { TimeZone = "Mars/Olympus" }).Option);

    [Fact]
    public void The_zone_in_a_header_outranks_the_option() =>
        Assert.Equal([At("2025-06-13T08:00:00Z")], Read(SeriesKind.Tips, "\"Date Time, GMT+02:00\"\n2025-06-13 10:00:00\n").TipTimes());

    [Theory]
    [InlineData("01/02/2025 10:00\n02/02/2025 10:00\n03/02/2025 11:00\n")]
    [InlineData("05/06/2025 10:00\n05/06/2025 10:05\n06/05/2025 10:00\n")]
    [InlineData("22-08-04 10:00\n22-08-04 10:05\n")]
    public void Dates_that_fit_several_orders_ask_for_one(string rows) => Assert.Equal("dateOrder", Question(SeriesKind.Tips, "time\n" + rows).Option);

    [Fact]
    public void One_late_date_settles_the_order_of_all() =>
        Assert.Equal(At("2025-02-01T10:00:00Z"),
            Read(SeriesKind.Tips, $"time\n{string.Concat(Enumerable.Repeat("01/02/2025 10:00\n", 1000))}13/02/2025 10:00\n").First);

    [Fact]
    public void A_steady_logger_that_runs_through_midnight_settles_the_order()
    {
        var rows = Enumerable.Range(0, 30).Select(minute => $"{At("2025-02-01T23:45:00Z").AddMinutes(minute):dd/MM/yyyy HH:mm}\n");

        Assert.Equal(At("2025-02-02T00:14:00Z"), Read(SeriesKind.Tips, "time\n" + string.Concat(rows)).Last);
    }

    [Fact]
    public void An_order_that_the_dates_do_not_fit_is_refused_with_the_one_they_do() =>
        Assert.Equal(["dmy"], Question(SeriesKind.Tips, "time\n13/02/2025 10:00\n", Utc with { DateOrder = DateOrder.Mdy }).Choices);

    [Fact]
    public void Dates_in_two_orders_are_refused() =>
        Assert.Contains("one order", Refusal(SeriesKind.Tips, "time\n13/02/2025 10:00\n02/14/2025 10:00\n").Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(10, false)]
    [InlineData(60, false)]
    [InlineData(10, true)]
    public void The_hour_that_comes_twice_is_told_apart_by_order(int stepMinutes, bool newestFirst)
    {
        var change = At("2025-10-26T01:00:00Z");
        DateTime[] times = [.. Enumerable.Range(-20, 40).Select(step => change.AddMinutes(step * stepMinutes))];
        var rows = times.Select(time => $"{time.AddHours(time < change ? 2 : 1):yyyy-MM-dd HH:mm:ss}\n");

        Assert.Equal(times,
            Read(SeriesKind.Tips, "time\n" + string.Concat(newestFirst ? rows.Reverse() : rows), new() { TimeZone = "Europe/Berlin" }).TipTimes());
    }

    [Fact]
    public void A_clock_that_was_put_forward_late_is_followed() => Assert.Equal(
        [At("2025-03-30T00:50:00Z"), At("2025-03-30T01:10:00Z"), At("2025-03-30T01:30:00Z")],
        Read(SeriesKind.Tips, "time\n2025-03-30 01:50:00\n2025-03-30 02:10:00\n2025-03-30 03:30:00\n", new() { TimeZone = "Europe/Berlin" })
            .TipTimes());

    [Fact]
    public void A_logger_that_ignores_daylight_saving_asks_for_an_offset() => Assert.Equal(
        "timeZone",
        Question(SeriesKind.Tips, "time\n2025-03-30 02:00:00\n2025-03-30 02:30:00\n2025-03-30 03:00:00\n", new() { TimeZone = "Europe/Berlin" })
            .Option);
}
