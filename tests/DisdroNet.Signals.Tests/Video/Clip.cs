using DisdroNet.Signals.Video;

namespace DisdroNet.Signals.Tests.Video;

/// <summary>A short shower on video: dry for 5 s, then extinction that rises and falls, with a hold of the laser at 12 s.</summary>
internal sealed record Clip
{
    public const double Seconds = 24;
    public const double DrySeconds = 5;

    public VideoScene Scene { get; init; } = new() { Width = 96, Height = 72, SpotDiameterPx = 11, WanderPx = 3, Seed = 3 };

    public double PeakPerM { get; init; } = 0.006;

    public Func<Moment, Moment> Change { get; init; } = moment => moment;

    /// <summary>Draws on each finished frame.</summary>
    public Action<Frame>? Overlay { get; init; }

    public Transmissometer Meter => new(Scene.PathM) { CameraGamma = Scene.CameraGamma, Dry = (TimeSpan.Zero, TimeSpan.FromSeconds(DrySeconds)) };

    public static void AddGreen(Frame frame, Func<int, int, double> amount)
    {
        for (var i = 0; i < frame.Width * frame.Height; i++)
        {
            frame.Rgb[3 * i + 1] = (byte)Math.Min(255, frame.Rgb[3 * i + 1] + amount(i % frame.Width, i / frame.Width));
        }
    }

    public double TruthAt(double seconds) => PeakPerM * Math.Sin(Math.Max(0, seconds - DrySeconds) / 8);

    public IEnumerable<Frame> Frames()
    {
        var painter = new ScenePainter(Scene);
        for (var index = 0; index < Seconds * Scene.FramesPerSecond; index++)
        {
            var seconds = index / Scene.FramesPerSecond;
            var isOn = VideoRenderer.IsBlinkOn(Scene, seconds) || seconds is >= 12.3 and < 15.3;
            var frame = painter.Paint(Change(new Moment(seconds, Math.Exp(-Scene.PathM * TruthAt(seconds)), isOn ? 1 : 0)));
            Overlay?.Invoke(frame);
            yield return frame;
        }
    }

    public List<ExtinctionReading> Measure() => [.. Meter.Measure(Frames(), "the clip")];

    /// <summary>The errors of the values, as shares of the mean extinction in rain, from the least to the greatest.</summary>
    public double[] Errors(IEnumerable<ExtinctionReading> readings)
    {
        var mean = Enumerable.Range((int)DrySeconds, (int)(Seconds - DrySeconds)).Average(second => TruthAt(second + 0.5));
        var errors = readings.Select(reading => reading.ExtinctionPerM - TruthAt(reading.Offset.TotalSeconds)).OfType<double>();
        return [.. errors.Select(error => Math.Abs(error) / mean).Order()];
    }
}
