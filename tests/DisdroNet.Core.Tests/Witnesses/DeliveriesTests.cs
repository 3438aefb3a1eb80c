using DisdroNet.Core.Series;
using DisdroNet.Core.Witnesses;

namespace DisdroNet.Core.Tests.Witnesses;

public class DeliveriesTests
{
    private static readonly DateTime Start = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void A_gauge_that_reports_at_once_is_known_to_be_silent_a_minute_later()
    {
        var sent = Live(Live(new Deliveries(), 0, 20, SeriesKind.Peaks, SeriesKind.Tips), 20, 60, SeriesKind.Peaks);

        Assert.Equal(At(59), sent.CompleteUntil(sent.Gauge, At(60)));
        Assert.Null(sent.InTouchSince);
    }

    [Fact]
    public void A_gauge_whose_file_comes_daily_is_not_silent_in_between()
    {
        var sent = new Deliveries();
        for (var midnight = 1440; midnight <= 2880; midnight += 1440)
        {
            sent = Live(sent, midnight - 1440, midnight, SeriesKind.Peaks).With(SeriesKind.Tips, At(midnight), new Period(At(midnight - 90), At(midnight - 60)));
        }

        sent = Live(sent, 2880, 4000, SeriesKind.Peaks);

        Assert.Equal(At(2820), sent.CompleteUntil(sent.Gauge, At(4000)));
    }

    [Fact]
    public void After_an_outage_the_other_series_get_time_to_follow()
    {
        var sent = Live(new Deliveries(), 0, 20, SeriesKind.Peaks, SeriesKind.Tips).With(SeriesKind.Peaks, At(200), new Period(At(20), At(200)));

        Assert.Equal(At(20), sent.CompleteUntil(sent.Gauge, At(200).AddSeconds(10)));
        Assert.Equal(At(199), sent.CompleteUntil(sent.Gauge, At(201)));
        Assert.Equal(At(200), sent.InTouchSince);
    }

    [Fact]
    public void An_empty_upload_shows_that_a_sensor_had_nothing_and_the_weather_does_not()
    {
        var sent = Live(new Deliveries(), 0, 20, SeriesKind.Peaks).With(SeriesKind.Peaks, At(22), null).With(SeriesKind.Weather, At(30), new Period(At(29), At(30)));

        Assert.Equal(At(21), sent.CompleteUntil(sent.Sensor, At(30)));
        Assert.Null(sent.CompleteUntil(sent.Gauge, At(30)));
    }

    private static DateTime At(int minute) => Start.AddMinutes(minute);

    private static Deliveries Live(Deliveries sent, int from, int to, params SeriesKind[] series) =>
        Enumerable.Range(from + 1, to - from).SelectMany(minute => series.Select(kind => (Minute: minute, Kind: kind)))
            .Aggregate(sent, (before, upload) => before.With(upload.Kind, At(upload.Minute), new Period(At(upload.Minute - 1), At(upload.Minute))));
}
