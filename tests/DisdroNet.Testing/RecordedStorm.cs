using System.Globalization;
using System.Text.RegularExpressions;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Signals.Audio;
using DisdroNet.Signals.Video;

namespace DisdroNet.Testing;

/// <summary>
/// One heavy shower at a field station, for rendering as audio and video. Every drop lands on the sensor and the references have
/// no error of scale, so whatever is lost or scaled is so through the recordings.
/// </summary>
public sealed class RecordedStorm
{
    private const int ToneHz = 3000;

    private readonly AudioRendering sound;
    private readonly Period period;

    public RecordedStorm(int seed, TimeSpan length)
    {
        var field = StationModel.Field(seed);
        sound = new AudioRendering { SampleRateHz = 8000, ToneHz = ToneHz, Seed = seed };
        Model = field with
        {
            Station = field.Station with { Sensor = field.Station.Sensor with { DeadTime = TimeSpan.Zero } },
            Sensor = field.Sensor with { Response = new PowerLawResponse(sound.Law), ThresholdDiameterM = 0 },
            Gauge = field.Gauge with { Scale = 1 },
            Laser = field.Laser! with { Scale = 1 },
            Rainfall = new SyntheticRainfall(seed) { ShowerEvery = length, WetShare = 0.93, MedianRateMPerS = 50e-3 / 3600, RateSpread = 0.6 },
        };
        period = new Period(Model.Start, Model.Start + length);
        Truth = new StationSimulator(Model).Advance(period.To);
    }

    public StationModel Model { get; }

    /// <summary>What went into the recordings.</summary>
    public Observations Truth { get; }

    /// <summary>Renders the storm, and runs <c>disdronet audio</c> and <c>disdronet video</c> on it.</summary>
    /// <returns>The station folder, whose station.json has the dead time and threshold that the audio reported.</returns>
    public async Task<string> ProcessAsync(ScratchFolder scratch)
    {
        var (audio, video, folder) = (scratch.PathOf("sensor.wav"), scratch.PathOf("laser.mp4"), scratch.PathOf("station"));
        using (var wav = File.Create(audio))
        {
            AudioRenderer.Render(wav, Truth, period, sound);
        }

        var scene = new VideoScene { Width = 64, Height = 48, FramesPerSecond = 2, SpotDiameterPx = 12, Seed = Model.Seed };
        VideoRenderer.Render(video, Truth, period, scene);

        string[] common = ["--start", $"{Model.Start:s}Z", "--out", folder];
        var runs = await Task.WhenAll(
            ChildProcess.DisdronetAsync(["audio", audio, "--tone-hz", $"{ToneHz}", .. common]),
            ChildProcess.DisdronetAsync(["video", video, "--path-m", $"{scene.PathM}", "--dry-until-s", "10", .. common]));
        var report = string.Concat(runs.Select(run => run.EnsureSuccess().Output));

        var settings = StationDocument.From(Model.Station);
        var sensor = settings.Sensor with { DeadTimeMs = Reported(report, "Dead time"), Threshold = Reported(report, "Threshold") };
        await File.WriteAllTextAsync(Path.Combine(folder, "station.json"), (settings with { Sensor = sensor }).ToJson());
        return folder;
    }

    private static double Reported(string report, string name) =>
        double.Parse(Regex.Match(report, $@"{name} +([0-9.e-]+)").Groups[1].Value, CultureInfo.InvariantCulture);
}
