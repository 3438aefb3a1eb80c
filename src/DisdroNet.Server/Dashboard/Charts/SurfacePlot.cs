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
            new GridLayer("log₁₀ of the error", [.. surface.X.Values.Cast<object>()], surface.Y.Values, Logarithms(surface.Errors)) { HasContours = true },
            new LineLayer("Solution", [(surface.SolutionX, surface.SolutionY)]) { Ink = Ink.Vermilion, Stroke = Stroke.Cross },
        ]);

    // Without noise the least error is rounding, twenty decades down, and would leave one colour for all the rest.
    private static double?[][] Logarithms(IReadOnlyList<IReadOnlyList<double?>> errors)
    {
        var sorted = errors.SelectMany(row => row).Where(error => error > 0).Order().ToList();
        var floor = sorted.ElementAtOrDefault(sorted.Count / 100) / 10 ?? 1;
        return [.. errors.Select(row => row.Select(error => error is { } value ? Math.Log10(Math.Max(value, floor)) : error).ToArray())];
    }

    private static PlotAxis AxisOf(SurfaceAxis axis) =>
        new(axis.Label, axis.IsLogarithmic ? AxisScale.Logarithmic : AxisScale.Linear) { Range = (axis.Values.Min(), axis.Values.Max()) };
}
