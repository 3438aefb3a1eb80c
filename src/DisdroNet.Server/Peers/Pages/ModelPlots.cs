using DisdroNet.Core.Calibration;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Peers.Pages;

/// <summary>The curves of a model's members, together.</summary>
internal static class ModelPlots
{
    /// <summary>The size at which the gains are made equal: about the middle of the water.</summary>
    private const double PivotM = 1.5e-3;

    private static readonly Ink[] Inks = [Ink.Blue, Ink.Orange, Ink.Green, Ink.Purple, Ink.Sky, Ink.Grey];

    public static Plot[] Of(IReadOnlyList<ModelStation> members)
    {
        var drawn = members.Where(member => member.Curve is not null).ToList();
        if (drawn is [])
        {
            return [];
        }

        static double SizeAt(CalibrationCurve curve, double relativeAmplitude) => curve.At(relativeAmplitude * curve.AmplitudeOf(PivotM)).DiameterM;

        var first = drawn[0].Curve!;
        var usual = first.Points.Select(point => point.Amplitude / first.AmplitudeOf(PivotM))
            .Select(amplitude => (Amplitude: amplitude, DiameterM: drawn.Select(member => SizeAt(member.Curve!, amplitude)).Order().ElementAt(drawn.Count / 2))).ToList();
        return
        [
            new Plot(
                "The members' curves",
                new PlotAxis("Amplitude (fraction of full scale)", AxisScale.Logarithmic),
                new PlotAxis("Diameter (mm)", AxisScale.Logarithmic) { Range = (0.25, 7) },
                Lines(drawn, curve => curve.Points.Select(point => (point.Amplitude, 1e3 * point.DiameterM))))
            {
                Caption = "Each sensor has a gain of its own, so the curves of one model run side by side.",
            },
            new Plot(
                "Their shapes",
                new PlotAxis("Diameter (mm)", AxisScale.Logarithmic),
                new PlotAxis("Difference from the median (%)"),
                Lines(drawn, curve => usual.Select(point => (1e3 * point.DiameterM, Math.Round(100 * (SizeAt(curve, point.Amplitude) / point.DiameterM - 1), 3)))))
            {
                Caption = $"The same curves, with their gains made equal at {1e3 * PivotM} mm. One that does not fit the model is dashed.",
            },
        ];
    }

    // With more members than colours, those that fit are one line with gaps, so that the legend stays readable.
    private static Layer[] Lines(List<ModelStation> members, Func<CalibrationCurve, IEnumerable<(double X, double Y)>> pointsOf)
    {
        static bool Fits(ModelStation member) => member.Result!.Model?.Fits != false;

        return
        [
            .. members.GroupBy(member => members.Count <= Inks.Length || !Fits(member) ? member : null).Select((line, index) =>
                new LineLayer(
                    line.Key is { } member ? member.Name ?? member.Id : $"{line.Count()} members",
                    [.. line.Select(one => pointsOf(one.Curve!).ToList())
                        .SelectMany(points => points.Select(point => ((object)point.X, (double?)point.Y)).Append((points[^1].X, null)))])
                {
                    Ink = Fits(line.First()) ? Inks[index % Inks.Length] : Ink.Vermilion,
                    Stroke = Fits(line.First()) ? Stroke.Solid : Stroke.Dashed,
                }),
        ];
    }
}
