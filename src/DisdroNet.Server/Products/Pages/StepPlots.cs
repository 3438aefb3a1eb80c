using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Products.Pages;

/// <summary>Products against time, thinned, with the stretches shaded in which they are unknown or doubtful.</summary>
internal static class StepPlots
{
    public const int MostPoints = 1500;

    private const int MostColumns = 480;

    /// <summary>Less than one large drop a minute on a usual sensor. Undoing the spread leaves fainter tails, which are no drops.</summary>
    private const double FaintestPerM3Mm = 0.1;

    /// <summary>Weather is logged at least this often, so a line is not drawn across a longer silence.</summary>
    private static readonly TimeSpan LongestWeatherStep = TimeSpan.FromHours(1);

    public static Plot RainRate(ProductSet products) => Banded(products, "R", "Rain rate", "mm/h") with
    {
        Caption = "Dry time is drawn at zero; missing time is shaded."
            + (products.IsAsReported ? "" : " The band is the calibration's 95% interval, without the noise of counting."),
    };

    public static Plot Reflectivity(ProductSet products) => Banded(products, "Z", "Reflectivity", "dBZ") with
    {
        Caption = "Z is the sum of the drops' diameters to the sixth power in a cubic metre: what a radar sees of small drops.",
    };

    public static Plot Diameter(ProductSet products) => Banded(products, "Dm", "Mass-weighted diameter", "mm") with
    {
        Caption = "Dm is the mean diameter of the drops, each weighted by its mass.",
    };

    /// <summary>All that is known of rain without a calibration.</summary>
    public static Plot Drops(ProductSet products) => new(
        "Drops counted",
        TimeAxis(products),
        new PlotAxis("Drops in a step"),
        [LineLayer.Of("Drops", products.Steps.Thin(MostPoints, Variable("N")), Middle, Variable("N")), .. Doubts(products)]);

    public static Plot Spectra(ProductSet products)
    {
        var length = (products.Steps.Count + MostColumns - 1) / MostColumns;
        var columns = products.Steps.Chunk(length).ToList();
        double?[] Row(int size) =>
            [.. columns.Select(steps => steps.Max(step => step.Distribution?.ConcentrationsPerM4[size]) / 1e3 is >= FaintestPerM3Mm and var most ? most : (double?)null)];

        var rows = Enumerable.Range(0, DiameterClasses.All.Count).Select(Row).ToList();
        var classes = Math.Clamp(rows.FindLastIndex(row => row.Any(cell => cell is not null)) + 2, 2, rows.Count);
        var cells = new GridLayer(
            "N(D) (m⁻³ mm⁻¹)",
            [.. columns.Select(steps => (object)(steps[0].Period.From + steps[0].Period.Duration * length / 2))],
            [.. DiameterClasses.All.Take(classes).Select(sizes => sizes.CentreM * 1e3)],
            rows[..classes])
        { IsLogarithmic = true, Range = (FaintestPerM3Mm, 1e4) };
        return new Plot("N(D) over time", TimeAxis(products), new PlotAxis("Diameter (mm)"), [cells, .. Doubts(products)])
        {
            Caption = "N(D) is the number of drops in a cubic metre of air, for each millimetre of diameter."
                + (length > 1 ? $" Each column shows the highest of {length} steps." : null),
        };
    }

    /// <summary>Wind and temperature on the products' time axis. One that was not measured is left out.</summary>
    public static IEnumerable<Plot> Weather(ProductSet products, ReadOnlyMemory<WeatherSample> weather)
    {
        var samples = weather.Within(SpanOf(products)).ToArray();
        var longestStep = products.Steps[0].Period.Duration + LongestWeatherStep;
        return Over("Wind", "m/s", Ink.Green, sample => sample.WindMPerS).Concat(Over("Temperature", "°C", Ink.Vermilion, sample => sample.TemperatureC));

        IEnumerable<Plot> Over(string name, string unit, Ink ink, Func<WeatherSample, double?> value)
        {
            List<(DateTime Time, double? Value)> points = [];
            foreach (var sample in samples.Where(sample => value(sample) is not null))
            {
                if (points is [.., var last] && sample.Time - last.Time > longestStep)
                {
                    points.Add((last.Time, null));
                }

                points.Add((sample.Time, value(sample)));
            }

            var line = LineLayer.Of(name, points.Thin(MostPoints, point => point.Value), point => point.Time, point => point.Value, ink);
            return points is [] ? [] : [new Plot(name, TimeAxis(products), new PlotAxis($"{name} ({unit})"), [line, .. Frost(products)])];
        }
    }

    public static Period SpanOf(ProductSet products) => products.Steps[0].Period.Hull(products.Steps[^1].Period);

    /// <summary>The variable with this name, which the caller knows to exist.</summary>
    public static Func<ProductStep, double?> Variable(string name) => ProductVariable.Named(name)!.Of;

    public static object Middle(ProductStep step) => step.Period.From + step.Period.Duration / 2;

    private static PlotAxis TimeAxis(ProductSet products) => PlotAxis.Time with { Span = SpanOf(products) };

    public static Plot Banded(ProductSet products, string name, string title, string unit)
    {
        var (value, low, high) = (Variable(name), Variable($"{name}_low"), Variable($"{name}_high"));
        var steps = products.Steps.Thin(MostPoints, value);
        Layer[] band = products.IsAsReported ? []
            : [new BandLayer(name, [.. steps.Select(step => (Middle(step), low(step) ?? double.NaN, high(step) ?? double.NaN))])];
        return new Plot(title, TimeAxis(products), new PlotAxis($"{name} ({unit})"), [.. band, LineLayer.Of(name, steps, Middle, value), .. Doubts(products)]);
    }

    private static IEnumerable<StretchLayer> Doubts(ProductSet products)
    {
        StretchLayer[] layers =
        [
            new("Missing", Stretches(products, step => step.State == StepState.Missing)) { Ink = Ink.Grey },
            new("Drops with no calibration", Stretches(products, step => step.State == StepState.Uncalibrated)) { Ink = Ink.Vermilion },
            new("Weak calibration", Stretches(products, step => step is { State: StepState.Rain, Verdict: Verdict.Weak })) { Ink = Ink.Orange },
            .. Frost(products),
        ];
        return layers.Where(layer => layer.Periods.Count > 0);
    }

    private static IEnumerable<StretchLayer> Frost(ProductSet products) =>
        Stretches(products, step => step.Marks.HasFlag(StepMarks.Frost)) is { Count: > 0 } frost ? [new("Frost", frost) { Ink = Ink.Purple }] : [];

    // Stretches that are less than a pixel apart are joined, which bounds their number.
    private static List<Period> Stretches(ProductSet products, Func<ProductStep, bool> isInside)
    {
        var pixel = SpanOf(products).Duration / MostPoints;
        List<Period> stretches = [];
        foreach (var step in products.Steps.Where(isInside))
        {
            if (stretches.Count > 0 && step.Period.From - stretches[^1].To <= pixel)
            {
                stretches[^1] = stretches[^1].Hull(step.Period);
            }
            else
            {
                stretches.Add(step.Period);
            }
        }

        return stretches;
    }
}
