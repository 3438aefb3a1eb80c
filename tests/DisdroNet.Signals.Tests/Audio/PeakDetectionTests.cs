using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class PeakDetectionTests
{
    private static readonly AudioRendering Usual = new();

    private static readonly Dictionary<string, Shower> Conditions = new()
    {
        ["the other polarity"] = new() { Rendering = Usual with { Gain = -1 } },
        ["strong 60 Hz hum and offset"] = new() { Rendering = Usual with { MainsHz = 60, HumLevel = 0.02, Offset = -0.1 } },
        ["mains off its frequency"] = new() { Rendering = Usual with { MainsHz = 50.2, HumLevel = 0.005 } },
        ["three times the noise"] = new() { Rendering = Usual with { NoiseLevel = 1e-4 } },
        ["no noise"] = new() { Rendering = Usual with { NoiseLevel = 0, HumLevel = 0, Offset = 0 } },
        ["a long dry start"] = new() { Seconds = 80, DryUntilS = 70 },
        ["light rain"] = new() { DropsPerS = 3, Seconds = 20 },
        ["drizzle"] = new() { SpreadMm = 0.4, LargestMm = 1.2 },
        ["a loud low tone"] = new() { Rendering = Usual with { ToneHz = 2500, ToneLevel = 0.5 } },
        ["a faint tone"] = new() { Rendering = Usual with { ToneHz = 3300, ToneLevel = 0.001 } },
        ["a tone keyed by a switch"] = new()
        {
            TipEveryS = 0.7771,
            Rendering = Usual with { ToneRamp = TimeSpan.Zero, ToneLength = TimeSpan.FromMilliseconds(20.07) },
        },
        ["a long tone"] = new() { Rendering = Usual with { ToneHz = 8000, ToneLength = TimeSpan.FromMilliseconds(400) } },
        ["no tone"] = new() { TipEveryS = 100 },
    };

    public static TheoryData<string> ConditionNames => [.. Conditions.Keys];

    [Theory]
    [InlineData(150, 400, 24_000)]
    [InlineData(250, 1500, 16_000)]
    [InlineData(420, 1500, 8_000)]
    [InlineData(420, 100, 22_050)]
    [InlineData(420, 5278, 32_000)]
    [InlineData(420, 9000, 44_100)]
    [InlineData(300, 20_000, 48_000)]
    [InlineData(900, 2500, 96_000)]
    [InlineData(1500, 1000, 48_000)]
    [InlineData(2000, 4000, 48_000)]
    public async Task Any_sensor_is_learnt_at_any_sample_rate(double resonanceHz, double dampingPerS, int rateHz)
    {
        var sensor = new SensorModel { ResonanceHz = resonanceHz, DampingPerS = dampingPerS };
        var shower = new Shower { Rendering = new() { Sensor = sensor, SampleRateHz = rateHz, ToneHz = Math.Min(7000, 0.4 * rateHz) } };

        var findings = await shower.AnalyseAsync();

        var score = findings.Against(shower.Truth.Peaks);
        score.AssertGood();
        Assert.Equal(1, score.Gain, 0.05);
        findings.AssertTipsAre(shower.Truth.Tips);
    }

    [Theory]
    [MemberData(nameof(ConditionNames))]
    public async Task Drops_and_tips_are_found_with(string condition)
    {
        var shower = Conditions[condition];

        var findings = await shower.AnalyseAsync();

        var score = findings.Against(shower.Truth.Peaks);
        score.AssertGood();
        Assert.Equal(1, score.Gain, 0.03);
        findings.AssertTipsAre(shower.Truth.Tips);
    }

    [Fact]
    public async Task Two_hundred_drops_a_second_are_mostly_parted()
    {
        var shower = new Shower { DropsPerS = 200, Seconds = 5 };

        var score = (await shower.AnalyseAsync()).Against(shower.Truth.Peaks);

        Assert.InRange(score.Found, 0.88, 1);
        Assert.InRange(score.False, 0, 0.01);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    public async Task A_sound_cards_coupling_capacitor_is_undone(double cutoffHz)
    {
        var shower = new Shower();

        var findings = await Findings.OfAsync(shower.Wav(), new AudioOptions { HighPass = new FilterStage(cutoffHz, Order: 1) });

        findings.Against(shower.Truth.Peaks).AssertGood();
    }

    [Theory]
    [InlineData(30, 2, null, 0)]
    [InlineData(100, 4, null, 0)]
    [InlineData(null, 0, 3000.0, 4)]
    [InlineData(null, 0, 1500.0, 2)]
    [InlineData(100, 2, 3000.0, 8)]
    public async Task Filters_invent_no_drops(int? highPassHz, int highOrder, double? lowPassHz, int lowOrder)
    {
        var shower = new Shower { DropsPerS = 10, Seconds = 20 };
        var options = new AudioOptions
        {
            HighPass = highPassHz is { } high ? new FilterStage(high, highOrder) : null,
            LowPass = lowPassHz is { } low ? new FilterStage(low, lowOrder) : null,
        };

        var findings = await Findings.OfAsync(shower.Wav(), options);

        findings.Against(shower.Truth.Peaks, smallestMm: 1).AssertGood(found: 0.85);
        findings.AssertTipsAre(shower.Truth.Tips);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(-60)]
    public async Task A_clipped_drop_is_one_peak_at_full_scale(double gain)
    {
        var shower = new Shower { DropsPerS = 20, Rendering = Usual with { Gain = gain } };

        var findings = await shower.AnalyseAsync();

        findings.Against(shower.Truth.Peaks).AssertGood(found: 0.93);
        var clipped = shower.Truth.Peaks.ToArray().Count(drop => drop.Amplitude * Math.Abs(gain) >= 1);
        Assert.InRange(findings.Peaks.Count(peak => peak.Amplitude == 1), clipped - 1, clipped + 1);
        Assert.Contains(findings.Summary.Warnings, warning => warning.Contains("gain down"));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 4e-4)]
    [InlineData(3e-5, 4e-4)]
    [InlineData(0.01, 0.1)]
    public async Task Dry_weather_gives_nothing(double noise, double hum)
    {
        var findings = await new Shower { Rendering = Usual with { NoiseLevel = noise, HumLevel = hum } }.AnalyseAsync(Observations.None);

        Assert.Empty(findings.Peaks);
        Assert.Empty(findings.Tips);
        Assert.Null(findings.Summary.DeadTime);
    }

    [Theory]
    [InlineData(0.05, 5)]
    [InlineData(0.05, 0)]
    [InlineData(1.5, 5)]
    public async Task Tones_alone_are_no_drops(double level, int rampMs)
    {
        var shower = new Shower { TipEveryS = 1.01, Rendering = Usual with { ToneLevel = level, ToneRamp = TimeSpan.FromMilliseconds(rampMs) } };

        var findings = await shower.AnalyseAsync(shower.Truth with { Peaks = default });

        Assert.Empty(findings.Peaks);
        findings.AssertTipsAre(shower.Truth.Tips);
    }

    [Fact]
    public async Task Tones_at_another_frequency_are_neither_tips_nor_drops()
    {
        var shower = new Shower { DropsPerS = 10, TipEveryS = 1.01, Rendering = Usual with { ToneHz = 3000 } };

        var findings = await Findings.OfAsync(shower.Wav());

        findings.Against(shower.Truth.Peaks).AssertGood(found: 0.93);
        Assert.Empty(findings.Tips);
        Assert.Contains(findings.Summary.Warnings, warning => warning.Contains("--tone-hz"));
    }

    [Fact]
    public async Task A_gap_of_digital_silence_invents_no_drops()
    {
        var shower = new Shower { TipEveryS = 100 };
        var wav = shower.Wav();
        Array.Clear(wav, 2 * 123_456, 2 * 70_000);

        (await Findings.OfAsync(wav)).Against(shower.Truth.Peaks).AssertGood(found: 0.7);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.05)]
    [InlineData(0.3)]
    public async Task A_second_resonance_invents_no_drops(double share)
    {
        var shower = new Shower { DropsPerS = 10, Seconds = 20 };
        var overtone = new AudioRendering { Sensor = new() { ResonanceHz = 1700, DampingPerS = 900 }, Gain = share, NoiseLevel = 0, ToneLevel = 0 };
        var (wav, added) = (shower.Wav(), (shower with { Rendering = overtone }).Wav(Later(shower.Truth, by: -0.35e-3)));
        var samples = MemoryMarshal.Cast<byte, short>(wav.AsSpan(44));
        TensorPrimitives.Add(samples, MemoryMarshal.Cast<byte, short>(added.AsSpan(44)), samples);

        (await Findings.OfAsync(wav)).Against(shower.Truth.Peaks, smallestMm: 1).AssertGood(found: 0.85);

        // The stiffer mode crests sooner after the same impact.
        static Observations Later(Observations truth, double by) =>
            new() { Peaks = Array.ConvertAll(truth.Peaks.ToArray(), drop => drop with { Time = drop.Time.AddSeconds(by) }) };
    }

    [Fact]
    public async Task Drops_on_a_membrane_with_no_one_resonance_are_found_by_their_onsets()
    {
        const int drops = 60, secondsOfSound = 20;
        var (wav, random) = (new Shower { Seconds = secondsOfSound }.Wav(Observations.None), new Random(1));
        var samples = MemoryMarshal.Cast<byte, short>(wav.AsSpan(44));
        var rateHz = (double)BitConverter.ToInt32(wav, 24);
        var onsets = Enumerable.Range(1, drops).Select(drop => 0.3 * drop + 0.1 * random.NextDouble()).ToList();

        // Each drop strikes another place, and so rings in modes of its own.
        foreach (var onset in onsets)
        {
            for (var mode = 0; mode < 4; mode++)
            {
                var (crest, hz) = (200 + 1500 * random.NextDouble(), 300 + 2000 * random.NextDouble());
                for (var i = 0; i < 0.05 * rateHz; i++)
                {
                    samples[(int)(onset * rateHz) + i] += (short)(crest * Math.Exp(-150 * i / rateHz) * Math.Sin(Math.Tau * hz * i / rateHz));
                }
            }
        }

        var findings = await Findings.OfAsync(wav);

        Assert.Null(findings.Summary.Sensor);
        Assert.Equal(onsets, findings.Peaks.Select(peak => (peak.Time - Shower.Start).TotalSeconds), (onset, found) => Math.Abs(onset - found) <= 0.01);
    }

    [Fact]
    public async Task A_single_drop_is_enough_to_learn_from()
    {
        var drop = new Peak(Shower.Start.AddSeconds(5.5), 0.03f);

        var findings = await new Shower().AnalyseAsync(new Observations { Peaks = new[] { drop } });

        var peak = Assert.Single(findings.Peaks);
        Assert.Equal(drop.Time, peak.Time, TimeSpan.FromMicroseconds(50));
        Assert.Equal(drop.Amplitude, peak.Amplitude, drop.Amplitude * 0.02);
    }

    [Fact]
    public async Task The_reported_dead_time_and_threshold_account_for_the_lost_drops()
    {
        var shower = new Shower { DropsPerS = 100, Seconds = 60, TipEveryS = 100 };
        var drops = shower.Truth.Peaks.ToArray();

        var (peaks, _, summary) = await shower.AnalyseAsync();

        var predicted = drops.Where((drop, i) => drop.Amplitude >= summary.Threshold && !drops[Math.Max(0, i - 3)..Math.Min(drops.Length, i + 4)]
            .Any(other => other.Amplitude > drop.Amplitude && (other.Time - drop.Time).Duration() < summary.DeadTime)).ToList();
        foreach (var (fromMm, toMm) in new[] { (0.0, 0.6), (0.6, 1.0), (1.0, 2.0), (2.0, 9.0) })
        {
            bool IsInClass(Peak peak) => peak.Amplitude >= Shower.AmplitudeOf(fromMm) && peak.Amplitude < Shower.AmplitudeOf(toMm);

            // The faintest drops show only in a wider trace, where they are hidden for twice as long.
            Assert.Equal(1, (double)peaks.Count(IsInClass) / predicted.Count(IsInClass), fromMm == 0 ? 0.12 : 0.03);
        }
    }
}
