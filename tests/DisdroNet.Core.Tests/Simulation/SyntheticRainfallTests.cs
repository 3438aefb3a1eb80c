using DisdroNet.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Tests.Simulation;

public class SyntheticRainfallTests
{
    private static readonly List<(double LogRate, double LogSize)> Minutes = [.. Enumerable.Range(0, 20_000).Select(Minute)];
    private static readonly List<(double LogRate, double LogSize)> Wet = Minutes.FindAll(minute => double.IsFinite(minute.LogRate));

    [Fact]
    public void It_rains_for_the_stated_share_of_the_time_at_the_stated_rate()
    {
        Assert.Equal(0.65, (double)Wet.Count / Minutes.Count, 0.03);
        Assert.Equal(3, Math.Exp(Wet.Select(minute => minute.LogRate).Median()) * 3.6e6, 0.6);
    }

    [Fact]
    public void Drops_are_larger_in_heavier_rain_but_also_vary_on_their_own() =>
        Assert.InRange(Correlation.Pearson(Wet.Select(minute => minute.LogRate), Wet.Select(minute => minute.LogSize)), 0.5, 0.85);

    [Theory]
    [InlineData(1, 0.85, 0.99)]
    [InlineData(20, 0.15, 0.6)]
    [InlineData(500, -0.15, 0.15)]
    public void Drop_size_is_remembered_for_minutes_and_forgotten_in_hours(int lag, double least, double most)
    {
        var sizes = Wet.ConvertAll(minute => minute.LogSize);

        Assert.InRange(Correlation.Pearson(sizes.Skip(lag), sizes.SkipLast(lag)), least, most);
    }

    private static (double LogRate, double LogSize) Minute(int minute)
    {
        var rain = new SyntheticRainfall(5);
        var drops = new double[rain.Classes.Count];
        rain.ConcentrationsAt(DateTime.UnixEpoch.AddMinutes(minute), drops);
        double Sum(Func<double, double> of) => rain.Classes.Select((size, i) => drops[i] * of(size.CentreM)).Sum();

        var rate = Sum(d => Math.PI / 6 * d * d * d * TrueFallSpeed.GunnKinzer1949.SpeedOf(d, 0));
        return (Math.Log(rate), Math.Log(Sum(d => Math.Pow(d, 4)) / Sum(d => Math.Pow(d, 3))));
    }
}
