using DisdroNet.Signals.Audio;
using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class ButterworthTests
{
    private const int RateHz = 48_000;

    [Theory]
    [InlineData(1, 300)]
    [InlineData(2, 3000)]
    [InlineData(5, 1000)]
    [InlineData(16, 100)]
    [InlineData(51, 8000)]
    public void The_gain_is_that_of_the_textbook_at_any_order(int order, double cutoffHz)
    {
        var stage = new FilterStage(cutoffHz, order);
        foreach (var frequencyHz in new[] { cutoffHz / 2, cutoffHz * 0.9, cutoffHz, cutoffHz * 2 })
        {
            var power = Math.Pow(double.TanPi(frequencyHz / RateHz) / double.TanPi(cutoffHz / RateHz), 2 * order);

            Assert.Equal(1 / Math.Sqrt(1 + power), GainOf(new Butterworth(null, stage, RateHz), frequencyHz), 1e-3);
            Assert.Equal(1 / Math.Sqrt(1 + 1 / power), GainOf(new Butterworth(stage, null, RateHz), frequencyHz), 1e-3);
        }
    }

    private static double GainOf(Butterworth filter, double frequencyHz)
    {
        var wave = Enumerable.Range(0, RateHz).Select(i => (float)double.SinPi(2 * frequencyHz * i / RateHz)).ToArray();
        filter.Process(wave);
        return Math.Sqrt(2 * wave[(RateHz / 2)..].Average(sample => sample * sample));
    }
}
