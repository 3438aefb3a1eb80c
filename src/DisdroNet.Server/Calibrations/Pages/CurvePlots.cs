using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>The plots of what a calibration says: its curve, its band, and its drift.</summary>
internal static class CurvePlots
{
    private static readonly (double DiameterMm, Ink Ink)[] DriftSizes = [(0.5, Ink.Green), (1.5, Ink.Blue), (4, Ink.Purple)];

    /// <param name="results">Those with a curve, the chief one first.</param>
    public static Plot Curves(IReadOnlyList<CalibrationResult> results) => new(
        "Calibration curve",
        new PlotAxis("Amplitude (fraction of full scale)", AxisScale.Logarithmic),
        new PlotAxis("Diameter (mm)", AxisScale.Logarithmic) { Range = (0.25, 7) },
        [.. results.SelectMany(result => WithBand(result.Method.Name(), InkOf(result), result.Curve!.Points))])
    {
        Caption = "The shading is each method's 95% band.",
    };

    /// <summary>A band of a few percent is invisible on the curve's axes, so this shows it against the chief curve.</summary>
    public static Plot Bands(IReadOnlyList<CalibrationResult> results)
    {
        const double limit = 100 * CalibrationResult.CalibratedHalfWidth;
        var chief = results[0].Curve!;
        var reach = Math.Max(2.5 * limit, 130 * chief.WidestHalfWidth);
        var layers = results.SelectMany(result => Relative(
            result.Method.Name(), InkOf(result), Stroke.Solid, [.. chief.Points.Select(point => ((object)(point.DiameterM * 1e3), result.Curve!.At(point.Amplitude), point.DiameterM))]));
        return new Plot(
            "How sure it is",
            new PlotAxis("Diameter (mm)", AxisScale.Logarithmic),
            new PlotAxis("Difference in diameter (%)") { Range = (Math.Max(-reach, -100), reach) },
            [.. layers, new LineLayer($"±{limit}%", [(0.5, limit), (4.0, limit), (4.0, null), (0.5, -limit), (4.0, -limit)]) { Ink = Ink.Grey, Stroke = Stroke.Dashed }])
        {
            Caption = $"The bands against the {results[0].Method.Name()} curve. One that stays between the dashed lines is calibrated.",
        };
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
            Caption = "The size that each past result gave to the same amplitude, with its 95% band, at the end of its data.",
        };
    }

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
