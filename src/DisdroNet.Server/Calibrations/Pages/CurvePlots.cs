using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>The plots of what a calibration says: its curve, its band, and its drift.</summary>
internal static class CurvePlots
{
    private static readonly (double DiameterMm, Ink Ink)[] DriftSizes = [(0.5, Ink.Green), (1.5, Ink.Blue), (4, Ink.Purple)];

    /// <summary>The curves, and their bands against the first. There are none where the first result has no curve, lest another be read as the answer.</summary>
    /// <param name="truth">A simulated sensor's amplitude for a diameter in m.</param>
    public static Plot[] Of(IReadOnlyList<CalibrationResult> results, Func<double, double>? truth)
    {
        if (results[0].Curve is not { } chief)
        {
            return [];
        }

        var drawn = results.Where(result => result.Curve is not null).Select(result => (result, results.Count > 1 ? result.Method.Name() : "Estimate")).ToList();
        var truePoints = truth is null ? [] : chief.Points.Select(point => (Amplitude: truth(point.DiameterM), point.DiameterM)).ToList();
        return [Curves(drawn, truePoints), Bands(drawn, chief, truePoints)];
    }

    /// <summary>What each past result made of the amplitudes that mean three sizes now.</summary>
    public static Plot Drift(CalibrationCurve now, IReadOnlyList<CalibrationReply> history)
    {
        var curves = history.Where(past => past.Verdict != Verdict.Insufficient).Select(past => (Time: past.To!.Value, Curve: past.ToResult().Curve!)).ToList();
        var layers = DriftSizes.SelectMany(size => Relative(
            $"{size.DiameterMm} mm", size.Ink, Stroke.DottedLine,
            [.. curves.Select(past => ((object)past.Time, past.Curve.At(now.AmplitudeOf(size.DiameterMm / 1e3)), size.DiameterMm / 1e3))]));
        return new Plot("Drift", PlotAxis.Time, new PlotAxis("Difference from this result (%)"), [.. layers])
        {
            Caption = "The size that each past result gave to the same pulse, with its 95% band. A sensor that does not change gives level lines.",
        };
    }

    private static Plot Curves(List<(CalibrationResult Result, string Name)> results, List<(double Amplitude, double DiameterM)> truth) => new(
        "Calibration curve",
        new PlotAxis("Amplitude (fraction of full scale)", AxisScale.Logarithmic),
        new PlotAxis("Diameter (mm)", AxisScale.Logarithmic) { Range = (0.25, 7) },
        [
            .. results.SelectMany(one => WithBand(one.Name, InkOf(one.Result), one.Result.Curve!.Points)),
            .. Truth(truth.Select(point => (point.Amplitude, point.DiameterM * 1e3))),
        ])
    {
        Caption = "The size of the drop that makes a pulse of each amplitude. The shading is the 95% band: the true size should lie in it 19 times in 20.",
    };

    /// <summary>A band of a few percent is invisible on the curve's axes, so this shows it against the chief curve.</summary>
    private static Plot Bands(List<(CalibrationResult Result, string Name)> results, CalibrationCurve chief, List<(double Amplitude, double DiameterM)> truth)
    {
        const double limit = 100 * CalibrationResult.CalibratedHalfWidth;
        var reach = Math.Max(2.5 * limit, 130 * chief.WidestHalfWidth);
        var layers = results.SelectMany(one => Relative(
            one.Name, InkOf(one.Result), Stroke.Solid,
            [.. chief.Points.Select(point => ((object)(point.DiameterM * 1e3), one.Result.Curve!.At(point.Amplitude), point.DiameterM))]));
        var misses = from point in truth let estimateM = chief.At(point.Amplitude).DiameterM select (estimateM * 1e3, Percent(point.DiameterM, estimateM));
        return new Plot(
            "How sure it is",
            new PlotAxis("Diameter (mm)", AxisScale.Logarithmic),
            new PlotAxis("Difference in diameter (%)") { Range = (Math.Max(-reach, -100), reach) },
            [
                .. layers, .. Truth(misses),
                new LineLayer($"±{limit}%", [(0.5, limit), (4.0, limit), (4.0, null), (0.5, -limit), (4.0, -limit)]) { Ink = Ink.Grey, Stroke = Stroke.Dashed },
            ])
        {
            Caption = $"The band in percent of the {(results.Count > 1 ? $"{results[0].Name} method's" : "estimated")} size. "
                + "Between the grey lines the verdict is calibrated; beyond them it is weak.",
        };
    }

    private static LineLayer[] Truth(IEnumerable<(double X, double Y)> points) => points.ToList() is [_, ..] known
        ? [LineLayer.Of("Simulated truth", known, point => point.X, point => point.Y, Ink.Vermilion, Stroke.Dashed)]
        : [];

    private static Ink InkOf(CalibrationResult result) => result.Method == CalibrationMethod.Physical ? Ink.Blue : Ink.Orange;

    private static Layer[] WithBand(string name, Ink ink, IReadOnlyList<CurvePoint> points) =>
    [
        new BandLayer($"{name}, 95% band", [.. points.Select(point => ((object)point.Amplitude, point.LowM * 1e3, point.HighM * 1e3))]) { Ink = ink },
        new LineLayer(name, [.. points.Select(point => ((object)point.Amplitude, (double?)point.DiameterM * 1e3))]) { Ink = ink },
    ];

    private static Layer[] Relative(string name, Ink ink, Stroke stroke, IReadOnlyList<(object X, CurvePoint Point, double ReferenceM)> points) =>
    [
        new BandLayer($"{name}, 95% band", [.. points.Select(at => (at.X, Percent(at.Point.LowM, at.ReferenceM), Percent(at.Point.HighM, at.ReferenceM)))]) { Ink = ink },
        new LineLayer(name, [.. points.Select(at => (at.X, (double?)Percent(at.Point.DiameterM, at.ReferenceM)))]) { Ink = ink, Stroke = stroke },
    ];

    private static double Percent(double value, double reference) => Math.Round(100 * (value / reference - 1), 3);
}
