using DisdroNet.Core;
using DisdroNet.Signals.Video;

namespace DisdroNet.Signals.Tests.Video;

public sealed class TransmissometerTests
{
    private const double Tolerance = 0.06;

    private static readonly Clip Plain = new();

    private static readonly Dictionary<string, Clip> Sound = new()
    {
        ["the paper's blinking laser"] = Plain,
        ["a laser that is always on"] = Filmed(scene => scene with { BlinkPeriod = TimeSpan.Zero }),
        ["a slow blink"] = Filmed(scene => scene with { BlinkPeriod = TimeSpan.FromSeconds(1.6) }),
        ["a fast blink"] = Filmed(scene => scene with { BlinkPeriod = TimeSpan.FromSeconds(0.4) }),
        ["four frames a second"] = Filmed(scene => scene with { FramesPerSecond = 4 }),
        ["a camera with gamma"] = Filmed(scene => scene with { CameraGamma = 2.2 }),
        ["a small spot that wanders far"] = Filmed(scene => scene with { SpotDiameterPx = 5, WanderPx = 20 }),
        ["a spot that fills much of the frame"] = Filmed(scene => scene with { SpotDiameterPx = 26 }),
        ["a downpour"] = Plain with { PeakPerM = 0.015 },
        ["daylight that changes in strength and colour"] = Plain with
        {
            Change = moment => moment with { Daylight = (45 + moment.Seconds, 45 + 10 * Math.Sin(moment.Seconds / 3), 45 - moment.Seconds) },
        },
        ["daylight that flickers"] = Plain with { Change = moment => moment with { Daylight = Grey(40 + 20 * Math.Sin(37 * moment.Seconds)) } },
        ["a switch in mid-exposure"] = Plain with
        {
            Change = moment => (int)Math.Round(10 * moment.Seconds) % 5 == 0 && moment.Seconds is < 12.3 or > 15.6 ? moment with { Power = 0.6 } : moment,
        },
        ["backscatter gathered around the spot"] = Plain with { Overlay = frame => Clip.AddGreen(frame, Glow(51, 34, 28, frame.Seconds)) },
        ["a lawn and a brighter green lamp in view"] = Plain with { Overlay = LawnAndLamp },
    };

    public static TheoryData<string> SoundClips => [.. Sound.Keys];

    [Theory]
    [MemberData(nameof(SoundClips))]
    public void Each_second_gets_a_value_near_the_truth_with(string name)
    {
        var readings = Sound[name].Measure();

        Assert.Equal(Enumerable.Range(0, (int)Clip.Seconds).Select(second => second + 0.5), readings.Select(reading => reading.Offset.TotalSeconds));
        Assert.All(readings, reading => Assert.Equal(SpotState.Measured, reading.State));
        Assert.InRange(Sound[name].Errors(readings)[^1], 0, Tolerance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void A_blocked_spot_gives_no_values_and_nothing_else_green_takes_its_place(int blinkSeconds)
    {
        var clip = Filmed(scene => scene with { BlinkPeriod = TimeSpan.FromSeconds(blinkSeconds) }) with
        {
            Change = moment => moment.Seconds is >= 8 and < 18 ? moment with { Power = 0 } : moment,
            Overlay = frame => Clip.AddGreen(frame, Glow(18, 18, 11, 90)),
        };

        var readings = clip.Measure();

        Assert.Equal(Enumerable.Range(8, 10), SecondsThatAre(SpotState.Lost, readings));
        Assert.InRange(clip.Errors(readings)[^1], 0, Tolerance);
    }

    [Fact]
    public void A_saturated_spot_gives_no_values()
    {
        var clip = Plain with { Change = moment => moment.Seconds is >= 7 and < 11 ? moment with { Power = 4 * moment.Power } : moment };

        var readings = clip.Measure();

        Assert.Equal(Enumerable.Range(7, 4), SecondsThatAre(SpotState.Saturated, readings));
        Assert.Equal(Clip.Seconds - 4, clip.Errors(readings).Length);
        Assert.InRange(clip.Errors(readings)[^1], 0, Tolerance);
    }

    [Fact]
    public void A_spot_that_jumps_across_the_frame_is_found_again_within_seconds()
    {
        var clip = Filmed(scene => scene with { Width = 160 }) with { Change = moment => moment.Seconds >= 8 ? moment with { Shift = (-55, 8) } : moment };

        var readings = clip.Measure();

        Assert.All(SecondsThatAre(SpotState.Lost, readings), second => Assert.InRange(second, 8, 11));
        Assert.InRange(clip.Errors(readings)[^1], 0, Tolerance);
    }

    [Fact]
    public void A_spot_that_drifts_out_of_the_frame_is_lost_and_not_dimmed()
    {
        var clip = Plain with { Change = moment => moment with { Shift = (4 * Math.Max(0, moment.Seconds - 6), 0) } };

        var readings = clip.Measure();

        Assert.All(readings[19..], reading => Assert.Equal(SpotState.Lost, reading.State));
        Assert.InRange(clip.Errors(readings)[^1], 0, Tolerance);
    }

    [Fact]
    public void A_sudden_downpour_is_not_taken_for_an_off_phase()
    {
        var clip = Filmed(scene => scene with { BlinkPeriod = TimeSpan.Zero }) with
        {
            Change = moment => moment with { Transmission = moment.Seconds < 10 ? 1 : 0.3 },
        };

        Assert.All(clip.Measure()[11..], reading => Assert.Equal(-Math.Log(0.3) / 150, reading.ExtinctionPerM!.Value, tolerance: 2e-4));
    }

    [Theory]
    [InlineData(0, "No green laser spot was found in the dry part of the clip")]
    [InlineData(4, "The laser spot is saturated in the dry part of the clip")]
    public void Without_a_sound_spot_in_the_dry_part_there_is_no_reference(double power, string cause)
    {
        var clip = Plain with { Change = moment => moment.Seconds < 7 ? moment with { Power = power * moment.Power } : moment };

        Assert.StartsWith(cause, Assert.Throws<BadInputException>(clip.Measure).Message);
    }

    [Fact]
    public void The_dry_intensity_of_one_video_serves_for_another_that_begins_in_rain()
    {
        var first = Plain.Meter;
        _ = first.Measure(Plain.Frames(), "the first").First();
        var second = new Transmissometer(150) { DryIntensity = first.Reference!.Intensity };

        var errors = Plain.Errors(second.Measure(Plain.Frames().Where(frame => frame.Seconds >= 16), "the second"));

        // The mean of a Gaussian inside its half maximum is 1/(2 ln 2) of its peak, here 180.
        Assert.InRange(first.Reference.Intensity / (180 / (2 * Math.Log(2))), 0.9, 1);
        Assert.InRange(first.Reference.DiameterPx, 11, 12.5);
        Assert.Equal(8, errors.Length);
        Assert.InRange(errors[^1], 0, Tolerance);
    }

    [Theory]
    [InlineData(10, 110, 85, 50)]
    [InlineData(200, 200, 200, 0)]
    [InlineData(200, 20, 200, 0)]
    public void Equation_6_passes_green_and_blacks_out_grey_and_magenta(float red, float green, float blue, double filtered) =>
        Assert.Equal(filtered, new Light(red, green, blue, clipped: 0).Equation6, tolerance: 1e-6);

    private static Clip Filmed(Func<VideoScene, VideoScene> change) => Plain with { Scene = change(Plain.Scene) };

    private static (double, double, double) Grey(double light) => (light, light, light);

    private static Func<int, int, double> Glow(double x0, double y0, double diameter, double light) =>
        (x, y) => light * Math.Pow(2, -4 * ((x - x0) * (x - x0) + (y - y0) * (y - y0)) / (diameter * diameter));

    private static void LawnAndLamp(Frame frame) => Clip.AddGreen(frame, (x, y) => (y > 58 ? 70 : 0) + Glow(16, 16, 11, 195)(x, y));

    private static IEnumerable<int> SecondsThatAre(SpotState state, List<ExtinctionReading> readings) =>
        readings.Where(reading => reading.State == state).Select(reading => (int)reading.Offset.TotalSeconds);
}
