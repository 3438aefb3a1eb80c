using DisdroNet.Core.Calibration;
using DisdroNet.Core.Comparison;
using DisdroNet.Formats;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>The plots of how a calibration came about: Figures 13 to 15 of the paper.</summary>
internal static class EvidencePlots
{
    /// <summary>Figure 15, with the flags on its time axis. A plot with nothing to show is left out.</summary>
    public static IEnumerable<Plot> Comparisons(MomentComparison moments, IReadOnlyList<Flag> flags)
    {
        PeriodLayer[] faults = [.. flags.Select(flag => new PeriodLayer(flag.Kind.Name(), flag.Period) { Ink = Ink.Vermilion })];
        Plot[] plots =
        [
            Over("Rain rate", "Rain rate (mm/h)", Line("Gauge", moments.GaugeRainMmPerH, Ink.Orange), Line("Calibrated drops", moments.SensorRainMmPerH, Ink.Blue)),
            Over(
                "Extinction", "Extinction (1/km)",
                Line("Laser", moments.LaserExtinctionPerM, Ink.Orange, factor: 1e3), Line("Calibrated drops", moments.SensorExtinctionPerM, Ink.Blue, factor: 1e3)),
            Over(
                "Reflectivity", "Reflectivity (dBZ)",
                Line("Exponential distribution", moments.ExponentialReflectivityDbz, Ink.Orange) with { Stroke = Stroke.Dashed },
                Line("Radar", moments.RadarReflectivityDbz, Ink.Green), Line("Calibrated drops", moments.SensorReflectivityDbz, Ink.Blue)),
            Over("Drops", "Diameter (mm)", Line("A sample, with the largest", moments.DropDiametersMm, Ink.Blue) with { Stroke = Stroke.Specks }),
        ];
        return plots.Where(plot => plot.Layers.Count > faults.Length);

        Plot Over(string title, string label, params LineLayer[] lines) =>
            new(title, PlotAxis.Time, new PlotAxis(label), [.. faults, .. lines.Where(line => line.Points.Count > 0)]);
    }

    /// <summary>The error surfaces, and Figure 14 where the method has one.</summary>
    public static IEnumerable<Plot> Surfaces(CalibrationFigures? figures) =>
        figures is null ? [] : [.. figures.Surfaces.Select(SurfacePlot.Of), .. figures.Crossing.Count > 0 ? [Crossing(figures.Crossing)] : (Plot[])[]];

    private static Plot Crossing(IReadOnlyList<CrossingPoint> points) => new(
        "The crossing (Figure 14)",
        new PlotAxis("γ"),
        new PlotAxis("Best coefficient (m³)", AxisScale.Logarithmic),
        [
            new LineLayer("a_A, from the gauge", [.. points.Select(point => ((object)point.Gamma, (double?)point.GaugeA))]) { Ink = Ink.Blue },
            new LineLayer("a_B, from the laser", [.. points.Select(point => ((object)point.Gamma, (double?)point.LaserA))]) { Ink = Ink.Orange, Stroke = Stroke.Dashed },
        ]);

    private static LineLayer Line(string name, IReadOnlyList<TimedValue> values, Ink ink, double factor = 1) =>
        new(name, [.. values.Select(value => ((object)value.Time, value.Value * factor))]) { Ink = ink };
}
