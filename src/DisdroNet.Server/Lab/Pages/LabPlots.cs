using DisdroNet.Core.Calibration;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Lab.Pages;

/// <summary>The Lab's plots, by the section of the page.</summary>
internal sealed class LabPlots(LabFigures figures)
{
    private static readonly Stroke[] Strokes = [Stroke.Solid, Stroke.Dashed];

    public Plot[] OneCoefficient { get; } =
    [
        Surface(figures.Equation7[0], "The gauge alone (λ = 1)"),
        Surface(figures.Equation7[1], "The laser alone (λ = 0)"),
        Surface(figures.Equation7[2], "Both, at the chosen λ"),
    ];

    public Plot[] Rain { get; } =
    [
        Lines("The rain", figures.Spectra) with
        {
            Y = new PlotAxis(figures.Spectra.YLabel, AxisScale.Logarithmic) { Range = SixDecadesOf(figures.Spectra) },
        },
        Lines("The floor of the valley", figures.ValleyFloors) with { Caption = "Where the floor is flat, the rain cannot decide γ." },
    ];

    public Plot[] TwoCoefficients { get; } =
    [
        WithDiagonal(figures.Equation15[0], "At the trial γ"),
        WithDiagonal(figures.Equation15[1], "At the solution"),
        new("Where a_A meets a_B", new PlotAxis("γ"), new PlotAxis("Best coefficient (m³)", AxisScale.Logarithmic),
        [
            LineLayer.Of("a_A, from the gauge", figures.Crossing, point => point.Gamma, point => point.GaugeA),
            LineLayer.Of("a_B, from the laser", figures.Crossing, point => point.Gamma, point => point.LaserA, Ink.Orange, Stroke.Dashed),
        ]),
    ];

    public Plot[] Sensor { get; } =
    [
        Lines("The sensor's pulse (Figure 3)", figures.Pulses),
        Lines("Fall speed (Figure 6)", figures.FallSpeeds) with { Caption = "The paper draws the power law, which is the first." },
        Lines("Size against amplitude (Figure 7)", figures.Response) with { X = new PlotAxis(figures.Response.XLabel, AxisScale.Logarithmic) },
    ];

    private static Plot Lines(string title, LabChart chart) => new(
        title,
        new PlotAxis(chart.XLabel),
        new PlotAxis(chart.YLabel),
        [.. chart.Curves.Select((curve, index) => LineLayer.Of(curve.Name, curve.Points, point => point.X, point => point.Y, (Ink)index, Strokes[index % 2]))]);

    private static (double, double)? SixDecadesOf(LabChart chart) =>
        chart.Curves.SelectMany(curve => curve.Points).Max(point => point.Y) is > 0 and var highest ? (highest / 5e5, highest * 2) : null;

    private static Plot Surface(ErrorSurface surface, string title) => SurfacePlot.Of(surface) with { Title = title, Caption = $"{surface.Title}." };

    private static Plot WithDiagonal(ErrorSurface surface, string title)
    {
        var plot = Surface(surface, title);
        var diagonal = LineLayer.Of("a_A = a_B", [surface.X.Values[0], surface.X.Values[^1]], a => a, a => a, Ink.Orange, Stroke.Dashed);
        return plot with { Layers = [plot.Layers[0], diagonal, plot.Layers[1] with { Name = "Minimum" }] };
    }
}
