using DisdroNet.Core.Calibration;

namespace DisdroNet.Server.Dashboard.Charts;

internal static class SurfacePlot
{
    /// <summary>Coloured by the logarithm, since an error function spans many decades and its shape is in the lowest.</summary>
    public static Plot Of(ErrorSurface surface) => new(
        surface.Title,
        AxisOf(surface.X),
        AxisOf(surface.Y),
        [
            new GridLayer("log₁₀ of the error", [.. surface.X.Values.Cast<object>()], surface.Y.Values, [.. surface.Errors.Select(Logarithms)]) { HasContours = true },
            new LineLayer("Solution", [(surface.SolutionX, surface.SolutionY)]) { Ink = Ink.Vermilion, Stroke = Stroke.Cross },
        ]);

    private static double?[] Logarithms(IReadOnlyList<double?> errors) => [.. errors.Select(error => error > 0 ? Math.Log10(error.Value) : (double?)null)];

    private static PlotAxis AxisOf(SurfaceAxis axis) =>
        new(axis.Label, axis.IsLogarithmic ? AxisScale.Logarithmic : AxisScale.Linear) { Range = (axis.Values.Min(), axis.Values.Max()) };
}
