using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Products.Pages;

/// <summary>What a radar would measure in the drops, and what the station's own did.</summary>
internal static class RadarPlots
{
    private static readonly (string Name, string Title, string Unit, string Meaning)[] Polarimetric =
    [
        ("ZDR", "Differential reflectivity", "dB", "How much stronger the horizontal echo is than the vertical. It grows with drop size, since large drops are flatter."),
        ("KDP", "Specific differential phase", "°/km", "How fast the horizontal wave falls behind the vertical, one way."),
        ("ADP", "Differential attenuation", "dB/km", "How much more the horizontal wave loses than the vertical, one way."),
        ("RHOHV", "Copolar correlation", "ratio", "It is 1 where all drops have one shape."),
        ("DELTAHV", "Backscatter differential phase", "°", "It leaves zero where drops are large for the wavelength."),
    ];

    /// <summary>None without a radar's settings. A vertical beam has no polarimetric variables to show.</summary>
    public static IEnumerable<Plot> Of(ProductSet products) => products.Radar is not { } radar ? [] :
    [
        .. Reflectivity(products),
        StepPlots.Banded(products, "AH", "Specific attenuation", "dB/km") with { Caption = "What the beam loses in this rain, one way." },
        .. Polarimetric.Where(_ => radar.Beam == RadarBeam.Horizontal)
            .Select(entry => StepPlots.Banded(products, entry.Name, entry.Title, entry.Unit) with { Caption = entry.Meaning }),
    ];

    /// <summary>None without a radar's settings.</summary>
    public static IEnumerable<Plot> Reflectivity(ProductSet products)
    {
        if (products.Radar is not { } radar)
        {
            return [];
        }

        var plot = StepPlots.Banded(products, "DBZH", $"Radar reflectivity at {radar.FrequencyGHz} GHz", "dBZ");
        double? Measured(ProductStep step) => step.State == StepState.Rain ? step.MeasuredReflectivityDbz : null;

        var measured = products.Steps.Where(step => Measured(step) is not null).ToList().Thin(StepPlots.MostPoints, Measured);
        Layer[] own = measured.Count == 0 ? [] : [LineLayer.Of("The station's radar", measured, StepPlots.Middle, Measured, Ink.Vermilion, Stroke.Specks)];
        return [plot with { Layers = [.. plot.Layers, .. own], Caption = "DBZH is what this radar would measure in the drops, by the T-matrix method." }];
    }

    /// <returns>Null where no event has a bias.</returns>
    public static Plot? Bias(IEnumerable<EventDocument> events, Period span)
    {
        var compared = events.Where(rain => rain.RadarBias is not null).Select(rain => (Time: rain.From + (rain.To - rain.From) / 2, Bias: rain.RadarBias!)).ToList();
        Layer[] layers =
        [
            LineLayer.Of("No bias", [span.From, span.To], time => time, _ => 0, Ink.Grey, Stroke.Dashed),
            new LineLayer("95% band", [.. compared.SelectMany(point => new (object, double?)[] { (point.Time, point.Bias.LowDb), (point.Time, point.Bias.HighDb), (point.Time, null) })])
            {
                Ink = Ink.Sky,
            },
            LineLayer.Of("Event", compared, point => point.Time, point => point.Bias.BiasDb, Ink.Blue, Stroke.Dots),
        ];
        return compared is [] ? null : new Plot("Radar bias", PlotAxis.Time, new PlotAxis("Radar − drops (dB)"), layers)
        {
            Caption = "Above zero, the radar reads too high. A step or a drift from event to event shows a change in the radar, or in the sensor.",
        };
    }
}
