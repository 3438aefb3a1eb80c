using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;
using DisdroNet.Signals.Audio.Input;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class AudioRendererTests
{
    [Theory]
    [InlineData(0.5)]
    [InlineData(1.0)]
    [InlineData(2.1)]
    public void A_pulse_crests_at_its_peaks_time_and_amplitude(double second)
    {
        var quiet = new Shower { Seconds = 2.5, Rendering = new() { NoiseLevel = 0, HumLevel = 0, Offset = 0 } };

        var wav = quiet.Wav(new Observations { Peaks = new[] { new Peak(Shower.Start.AddSeconds(second), 0.25f) } });

        var samples = wav[44..].Chunk(2).Select(pair => BitConverter.ToInt16(pair)).ToList();
        Assert.Equal(60_000, samples.Count);
        Assert.Equal((8192, (int)(second * 24_000)), (samples.Max(), samples.IndexOf(samples.Max())));
    }

    [Fact]
    public void The_seed_alone_decides_the_noise()
    {
        static byte[] Noise(int seed) => new Shower { Seconds = 0.1, Rendering = new() { Seed = seed } }.Wav(Observations.None);

        Assert.Equal(Noise(1), Noise(1));
        Assert.NotEqual(Noise(1), Noise(2));
    }

    [Fact]
    public void A_header_can_state_more_than_four_gigabytes()
    {
        using var stream = new MemoryStream();
        WavHeader.WriteMono16(stream, 48_000, frames: 5_000_000_000);
        stream.Position = WavHeader.SignatureBytes;

        Assert.Equal(new WavHeader(new PcmFormat(48_000), 10_000_000_000), WavHeader.Read(stream));
    }
}
