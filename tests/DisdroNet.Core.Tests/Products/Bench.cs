using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Tests.Products;

/// <summary>A station on which a test places drops one by one. Times are minutes from its start.</summary>
internal static class Bench
{
    public const double MmPerHour = 1e-3 / 3600;

    public static DateTime Start { get; } = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    public static TimeSpan Minute { get; } = TimeSpan.FromMinutes(1);

    /// <summary>Full scale is 10 mm, which is also the law of a sensor whose classes are right.</summary>
    public static PowerLaw Law { get; } = new(Drop.VolumeOf(0.01), 1);

    public static Station Site { get; } = new("bench", new Sensor(50e-4)) { Gauge = new Gauge(0.2e-3) };

    public static DateTime At(double minutes) => Start.AddMinutes(minutes);

    public static Period Minutes(double from, double to) => new(At(from), At(to));

    public static Peak DropAt(double minutes, double diameterMm) => new(At(minutes), (float)Law.AmplitudeOf(diameterMm / 1000));

    /// <summary>A drop in the middle of every second.</summary>
    public static Peak[] Shower(int from, int to, double diameterMm) =>
        [.. Enumerable.Range(from * 60, (to - from) * 60).Select(second => DropAt((second + 0.5) / 60, diameterMm))];

    /// <summary>A laser's readings of clear air, one a minute.</summary>
    public static Sample[] ClearAir(int from, int to) => [.. Enumerable.Range(from, to - from).Select(minute => new Sample(At(minute + 0.5), 0))];

    public static CalibrationEpoch Epoch(CalibrationCurve? curve, Period? period = null, params Flag[] flags) =>
        new(period ?? Period.Always, new CalibrationResult(CalibrationMethod.Physical) { Curve = curve, Flags = flags });

    public static CalibrationEpoch[] Known(PowerLaw? law = null) => [Epoch(CalibrationCurve.Exact(law ?? Law))];

    /// <summary>The bench's law with error modes, each given as the change of ln D at a diameter in mm.</summary>
    public static CalibrationCurve Uncertain(params Func<double, double>[] modes) => CalibrationCurve.FromErrorModes(
        [.. CalibrationCurve.StandardDiametersM.Select(Law.AmplitudeOf)],
        CalibrationCurve.StandardDiametersM,
        [.. modes.Select(mode => CalibrationCurve.StandardDiametersM.Select(diameter => mode(diameter * 1000)).ToArray())]);

    public static IReadOnlyList<ProductStep> ByMinute(Observations observations, int minutes, IReadOnlyList<CalibrationEpoch>? timeline = null) =>
        ProductCalculator.Compute(Site, observations, timeline ?? Known(), Minutes(0, minutes), Minute);

    /// <summary>A minute's counts in narrow classes, from N(D) in m⁻³ mm⁻¹. The area is large so that rounding does not matter.</summary>
    public static ProductStep StepOf(Func<double, double> concentration, int minute = 0)
    {
        var site = Site with { Sensor = new Sensor(100) };
        SizeClass[] classes = [.. Enumerable.Range(5, 495).Select(i => new SizeClass(i * 0.02e-3, (i + 1) * 0.02e-3))];
        int[] counts =
            [.. classes.Select(sizes => (int)Math.Round(concentration(sizes.CentreM * 1000) * 0.02 * site.FallSpeedOf(sizes.CentreM) * 100 * 60))];
        var observations = new Observations { Spectra = new[] { new Spectrum(At(minute + 1), classes, counts) } };
        var settings = new ProductSettings { FromSpectra = true, SpectrumInterval = Minute };
        return ProductCalculator.Compute(site, observations, Known(), Minutes(minute, minute + 1), Minute, settings).Single();
    }

    public static void AssertNear(double expected, double? actual, double tolerance) =>
        Assert.Equal(expected, actual ?? double.NaN, Math.Abs(expected) * tolerance);
}
