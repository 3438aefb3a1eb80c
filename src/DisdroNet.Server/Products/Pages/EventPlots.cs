using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Products.Pages;

/// <summary>The plots of one event that are not against time.</summary>
internal static class EventPlots
{
    private const int MostDots = 2000;

    /// <summary>Of a spectrum's highest class. Undoing the spread leaves fainter tails, which would squeeze the rest into a line.</summary>
    private const double FaintestShare = 1e-7;

    public static Plot[] Of(IReadOnlyList<ProductStep> all, EventDocument summary)
    {
        // A step with enough drops for a fit has enough for its Dm and Z to say something of the rain.
        var steps = all.Where(step => step.ExponentialFit is not null).ToList().Thin(MostDots, StepPlots.Variable("R"));
        return steps.Count == 0 ? [MeanSpectrum(summary)] : [MeanSpectrum(summary), SizeAgainstNumber(steps), Relation(steps, summary.Zr)];
    }

    private static Plot MeanSpectrum(EventDocument rain)
    {
        var faintest = FaintestShare * rain.DropNumberConcentration.Max();
        var seen = rain.DropNumberConcentration.Index().Where(entry => entry.Item > faintest).ToList();
        var shown = Enumerable.Range(seen[0].Index, seen[^1].Index - seen[0].Index + 1).ToList();
        LineLayer? Line(string name, IReadOnlyList<double>? values, Ink ink, Stroke stroke) => values is null ? null
            : LineLayer.Of(name, shown, size => DiameterClasses.All[size].CentreM * 1e3, size => values[size] > 0 ? values[size] : null, ink, stroke);

        LineLayer?[] lines =
        [
            Line("Measured", rain.DropNumberConcentration, Ink.Blue, Stroke.Dots),
            Line("Gamma", rain.GammaFit, Ink.Vermilion, Stroke.Solid),
            Line("Exponential", rain.ExponentialFit, Ink.Green, Stroke.Dashed),
        ];
        var axis = new PlotAxis("N(D) (m⁻³ mm⁻¹)", AxisScale.Logarithmic) { Range = (seen.Min(entry => entry.Item) / 3, seen.Max(entry => entry.Item) * 5) };
        return new Plot("Mean spectrum", new PlotAxis("Diameter (mm)"), axis, [.. lines.OfType<LineLayer>()]) { Caption = FitsOf(rain.Values) };
    }

    private static string FitsOf(IReadOnlyDictionary<string, double?> values) => string.Concat(
        values["gamma_mu"] is { } mu
            ? $"Gamma: μ = {mu:0.0#}, Λ = {values["gamma_Lambda"]:0.00} /mm. "
        : "There is no gamma fit: the drops are too few or too alike. ",
        values["exponential_N0"] is { } intercept ? $"Exponential: N₀ = {intercept:N0} m⁻³ mm⁻¹, Λ = {values["exponential_Lambda"]:0.00} /mm." : null);

    private static Plot SizeAgainstNumber(IReadOnlyList<ProductStep> steps) =>
        new("Dm against Nw", new PlotAxis("Dm (mm)"), new PlotAxis("Nw (mm⁻¹ m⁻³)", AxisScale.Logarithmic), [Dots(steps, "Dm", "Nw")])
        {
            Caption = "Dm is the mean diameter by mass, and Nw says how many drops there are for that size. Z–R turns a radar's reflectivity Z into a rain rate R.",
        };

    private static Plot Relation(IReadOnlyList<ProductStep> steps, ZRDocument? fit)
    {
        var rates = steps.Select(StepPlots.Variable("R")).OfType<double>().ToList();
        Layer[] line = fit is null ? [] :
        [
            LineLayer.Of($"Z = {fit.A:0} R^{fit.B:0.00}", [rates.Min(), rates.Max()],
                rate => rate, rate => 10 * Math.Log10(fit.A * Math.Pow(rate, fit.B)), Ink.Vermilion),
        ];
        return new Plot("Z–R relation", new PlotAxis("R (mm/h)", AxisScale.Logarithmic), new PlotAxis("Z (dBZ)"), [Dots(steps, "R", "Z"), .. line])
        {
            Caption = fit is null
                ? "There is no fit: the steps are too few, or their rates too alike."
                : $"From {fit.Steps} steps of at least 0.1 mm/h, with r² = {fit.RSquared:0.00}. Z is in mm⁶/m³.",
        };
    }

    private static LineLayer Dots(IReadOnlyList<ProductStep> steps, string x, string y)
    {
        var across = StepPlots.Variable(x);
        return LineLayer.Of("Steps", steps, step => across(step) ?? double.NaN, StepPlots.Variable(y), Ink.Blue, Stroke.Dots);
    }
}
