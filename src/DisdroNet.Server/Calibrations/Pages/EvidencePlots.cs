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
        PeriodLayer[] faults = [.. flags.Select(flag => new PeriodLayer(flag.Kind.Name(), flag.Period) { Ink = flag.Kind == FlagKind.Frost ? Ink.Purple : Ink.Vermilion })];
        Plot[] plots =
        [
            Over(
                "Rain rate", "Rain rate (mm/h)", "The water that the gauge caught between tips, and the water in the sized drops of the same time.",
                Line("Gauge", moments.GaugeRainMmPerH, Ink.Orange), Line("Calibrated drops", moments.SensorRainMmPerH, Ink.Blue)),
            Over(
                "Extinction", "Extinction (1/km)", "Extinction is how much the rain dims a beam of light. It weighs small drops more than the rain rate does.",
                Line("Laser", moments.LaserExtinctionPerM, Ink.Orange, factor: 1e3), Line("Calibrated drops", moments.SensorExtinctionPerM, Ink.Blue, factor: 1e3)),
            Over(
                "Reflectivity", "Reflectivity (dBZ)",
                "Reflectivity is what a radar sees, and large drops rule it. A dashed line is no measurement: it is what the references imply for exponential rain.",
                Line("Exponential distribution", moments.ExponentialReflectivityDbz, Ink.Orange) with { Stroke = Stroke.Dashed },
                Line("Radar", moments.RadarReflectivityDbz, Ink.Green), Line("Calibrated drops", moments.SensorReflectivityDbz, Ink.Blue)),
            Over(
                "Drops", "Diameter (mm)", "A sample of the drops, with the largest of each stretch. The lower edge is the smallest drop that the sensor reports.",
                Line("A sample, with the largest", moments.DropDiametersMm, Ink.Blue) with { Stroke = Stroke.Specks }),
        ];
        var times = plots.SelectMany(plot => plot.Layers.OfType<LineLayer>()).SelectMany(line => line.Points).Select(point => (DateTime)point.X).ToList();
        var axis = times is [] ? PlotAxis.Time : PlotAxis.Time with { Span = new(times.Min().AddMinutes(-1), times.Max().AddMinutes(1)) };
        return plots.Where(plot => plot.Layers.Count > faults.Length).Select(plot => plot with { X = axis });

        Plot Over(string title, string label, string caption, params LineLayer[] lines) =>
            new(title, PlotAxis.Time, new PlotAxis(label), [.. faults, .. lines.Where(line => line.Points.Count > 0)]) { Caption = caption };
    }

    /// <summary>The ratio of sensor to gauge in each class of wind. There is no plot without a class.</summary>
    public static IEnumerable<Plot> AgainstWind(IReadOnlyList<WindClass> classes)
    {
        if (classes.Count == 0)
        {
            yield break;
        }

        var windiest = 1.15 * Math.Max(1, classes.Max(wind => wind.MeanMPerS));
        var intervals = classes.SelectMany(wind => new double?[] { wind.Ratio.Low, wind.Ratio.High, null }.Select(end => ((object)wind.MeanMPerS, end)));
        var depths = classes.Select(wind =>
            $"{wind.RainDepthM * 1e3:0.0} mm {(wind.ToMPerS is { } to ? $"at {wind.FromMPerS:0.#} to {to:0.#}" : $"above {wind.FromMPerS:0.#}")} m/s");
        yield return new Plot(
            "Sensor over gauge against wind",
            new PlotAxis("Mean wind (m/s)") { Range = (0, windiest) },
            new PlotAxis("Sensor's rain / gauge's rain"),
            [
                new LineLayer("Equal", [(0.0, 1), (windiest, 1)]) { Ink = Ink.Grey, Stroke = Stroke.Dashed },
                new LineLayer("95% interval", [.. intervals]),
                LineLayer.Of("Ratio", classes, wind => wind.MeanMPerS, wind => wind.Ratio.Value, stroke: Stroke.Dots),
            ])
        {
            Caption = $"A gauge that loses rain to the wind makes the ratio rise. The gauge caught {string.Join(", ", depths)}.",
        };
    }

    /// <summary>The error surfaces, and Figure 14 where the method has one.</summary>
    public static IEnumerable<Plot> Surfaces(CalibrationFigures? figures) =>
        figures is null ? [] : [.. figures.Surfaces.Select(Surface), .. figures.Crossing.Count > 0 ? [Crossing(figures.Crossing)] : (Plot[])[]];

    private static Plot Surface(ErrorSurface surface) => SurfacePlot.Of(surface) with
    {
        Caption = "An error surface: how badly each curve near the answer fits the references, with γ for its steepness. "
            + "A closed hollow fixes both values; a long valley leaves them open.",
    };

    private static Plot Crossing(IReadOnlyList<CrossingPoint> points) => new(
        "The crossing (Figure 14)",
        new PlotAxis("γ"),
        new PlotAxis("Best coefficient (m³)", AxisScale.Logarithmic),
        [
            new LineLayer("a_A, from the gauge", [.. points.Select(point => ((object)point.Gamma, (double?)point.GaugeA))]) { Ink = Ink.Blue },
            new LineLayer("a_B, from the laser", [.. points.Select(point => ((object)point.Gamma, (double?)point.LaserA))]) { Ink = Ink.Orange, Stroke = Stroke.Dashed },
        ])
    {
        Caption = "The coefficient a that suits each reference best, for each exponent γ. The paper's answer is where the two agree.",
    };

    private static LineLayer Line(string name, IReadOnlyList<TimedValue> values, Ink ink, double factor = 1) =>
        new(name, [.. values.Select(value => ((object)value.Time, value.Value * factor))]) { Ink = ink };
}
