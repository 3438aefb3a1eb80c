using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Core.Tests.Simulation;

public class MinuteSpectraTests
{
    private const int Rows = 200;
    private const double AreaM2 = 50e-4;

    [Fact]
    public void Resampled_minutes_come_in_runs_from_random_places_with_dry_weather_between()
    {
        // Each minute counts one drop more than the last, so the rain tells which minute is playing.
        var rain = new MinuteSpectra([new SizeClass(1.99e-3, 2.01e-3)], AreaM2, [.. Enumerable.Range(1, Rows).Select(count => new[] { count })]).Resampled(1);
        int CountAt(int minute)
        {
            var perM3 = new double[1];
            rain.ConcentrationsAt(DateTime.UnixEpoch.AddMinutes(minute), perM3);
            return (int)Math.Round(perM3[0] * TrueFallSpeed.GunnKinzer1949.SpeedOf(2e-3, 0) * AreaM2 * 60);
        }

        var showers = Enumerable.Range(0, 5 * 120).Select(CountAt).Chunk(120).ToList();

        Assert.All(showers, counts => Assert.Equal([.. new int[30], .. Enumerable.Range(counts[30] - 1, 90).Select(row => row % Rows + 1)], counts));
        Assert.InRange(showers.DistinctBy(counts => counts[30]).Count(), 4, 5);
    }
}
