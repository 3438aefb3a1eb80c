using DisdroNet.Signals.Audio.Input;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class LiveClockTests
{
    private const double BlockS = 0.125;

    [Theory]
    [InlineData(100e-6)]
    [InlineData(-100e-6)]
    public void Times_stay_with_the_system_clock_for_days_despite_a_poor_crystal_and_late_buffers(double crystalError)
    {
        var errors = ErrorsOver(3 * 86_400, audioS => audioS * (1 + crystalError));

        Assert.InRange(errors.Skip(1000).Max(Math.Abs), 0, 0.03);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(86_400)]
    [InlineData(-3600)]
    public void Lost_samples_or_a_clock_that_is_set_are_followed_within_half_a_minute(double jumpS)
    {
        var errors = ErrorsOver(200, audioS => audioS + (audioS > 105 ? jumpS : 0));

        Assert.InRange(errors.Skip((int)(135 / BlockS)).Max(Math.Abs), 0, 0.03);
    }

    [Fact]
    public void A_stall_that_the_buffers_absorb_moves_no_time()
    {
        var errors = ErrorsOver(200, audioS => audioS, stalledUntilS: audioS => audioS is > 100 and < 125 ? 125 : 0);

        Assert.InRange(errors.Skip((int)(90 / BlockS)).Max(Math.Abs), 0, 0.05);
    }

    private static List<double> ErrorsOver(double lengthS, Func<double, double> trueS, Func<double, double>? stalledUntilS = null)
    {
        var (system, random, errors) = (new SettableClock { Now = Shower.Start }, new Random(1), new List<double>());
        var clock = new LiveClock(system);
        for (var audioS = BlockS; audioS < lengthS; audioS += BlockS)
        {
            var arrivalS = trueS(audioS) + 0.1 * random.NextDouble();
            system.Now = Shower.Start.AddSeconds(stalledUntilS is null ? arrivalS : Math.Max(arrivalS, stalledUntilS(audioS)));
            clock.Arrived(audioS);

            // Peaks are known two seconds late.
            errors.Add(audioS > 2 ? (clock.TimeOf(audioS - 2) - Shower.Start).TotalSeconds - trueS(audioS - 2) : 0);
        }

        return errors;
    }

    // FakeTimeProvider cannot be set back.
    private sealed class SettableClock : TimeProvider
    {
        public DateTime Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
