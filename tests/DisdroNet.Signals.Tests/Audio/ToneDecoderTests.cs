using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class ToneDecoderTests
{
    private static readonly Shower Downpour = new() { Seconds = 6, DropsPerS = 100, TipEveryS = 0.31 };

    [Theory]
    [InlineData(1000, 1000)]
    [InlineData(2000, 2000)]
    [InlineData(5150, 5000)]
    [InlineData(11_000, 11_000)]
    public async Task Every_tip_is_found_in_a_downpour_even_with_the_tone_a_little_off(double toneHz, double statedHz)
    {
        var shower = Downpour with { Rendering = new() { ToneHz = toneHz } };

        var findings = await Findings.OfAsync(shower.Wav(), new AudioOptions { ToneHz = statedHz });

        findings.AssertTipsAre(shower.Truth.Tips);
    }

    [Fact]
    public async Task A_sensor_that_rings_at_the_tones_frequency_gives_no_tips()
    {
        var rendering = new AudioRendering { ToneHz = 2000, Sensor = new() { ResonanceHz = 2000, DampingPerS = 200 } };
        var shower = Downpour with { DropsPerS = 20, TipEveryS = 100, Rendering = rendering };

        Assert.Empty((await shower.AnalyseAsync()).Tips);
    }

    [Fact]
    public async Task Tones_at_the_very_start_and_end_count_and_a_bounce_does_not()
    {
        var findings = await Downpour.AnalyseAsync(Tips(0, 3, 3.08, 5.96));

        findings.AssertTipsAre(Tips(0, 3, 5.96).Tips);
    }

    [Fact]
    public async Task A_steady_whine_is_no_tip()
    {
        var findings = await (Downpour with { Rendering = new() { ToneLength = TimeSpan.FromSeconds(5) } }).AnalyseAsync(Tips(0.5));

        Assert.Empty(findings.Tips);
    }

    private static Observations Tips(params double[] seconds) =>
        new() { Tips = Array.ConvertAll(seconds, second => new Tip(Shower.Start.AddSeconds(second))) };
}
