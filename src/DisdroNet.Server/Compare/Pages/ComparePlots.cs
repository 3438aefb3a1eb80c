using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Server.Dashboard.Charts;
using DisdroNet.Server.Products.Pages;

namespace DisdroNet.Server.Compare.Pages;

/// <summary>The plots of a comparison, in which each station keeps its colour.</summary>
internal sealed class ComparePlots(Comparison comparison, IReadOnlyList<StationTotals> totals)
{
    private const int MostPoints = 900;

    /// <summary>A mean spectrum is drawn down to this, some one large drop in a day of rain.</summary>
    private const double FaintestPerM3Mm = 1e-4;

    private static readonly Ink[] Inks = [Ink.Blue, Ink.Orange, Ink.Green, Ink.Vermilion, Ink.Purple, Ink.Sky];

    /// <summary>Rain rate, total and Dm for all the stations, and then each one's spectra.</summary>
    public IEnumerable<Plot> OverTime() =>
    [
        Together("Rain rate", "R (mm/h)", steps => Each(steps, "R"), "A line has a gap where its station's rain is unknown."),
        Together("Total", "Rain since the start (mm)", Accumulated, "Nothing is filled in for a gap, so a total that has one is too low from there on."),
        Together("Mass-weighted diameter", "Dm (mm)", steps => Each(steps, "Dm"), "Dm is the mean diameter of the drops, each weighted by its mass."),
        .. Spectra(),
    ];

    public Plot MeanSpectra() => new(
        "Mean spectrum",
        new PlotAxis("Diameter (mm)"),
        new PlotAxis("N(D) (m⁻³ mm⁻¹)", AxisScale.Logarithmic),
        [.. comparison.Stations.Select((station, index) => Line(index, MeanOf([.. station.Products.Steps.Where(step => step.Distribution is not null)])))])
    {
        Caption = "N(D) is the number of drops in a cubic metre of air, for each millimetre of diameter. This is its mean over all the known time, wet and dry.",
    };

    private static IEnumerable<(object, double?)> MeanOf(List<ProductStep> known)
    {
        var seconds = known.Sum(step => step.Observed.TotalSeconds);
        return DiameterClasses.All.Select((sizes, size) => (
            (object)(sizes.CentreM * 1e3),
            known.Sum(step => step.Distribution!.ConcentrationsPerM4[size] / 1e3 * step.Observed.TotalSeconds) / seconds is >= FaintestPerM3Mm and var mean
                ? mean
                : (double?)null)).Where(point => point.Item2 is not null);
    }

    private static IEnumerable<(DateTime, double?)> Each(IEnumerable<ProductStep> steps, string variable)
    {
        var value = StepPlots.Variable(variable);
        return steps.Select(step => (step.Period.From + step.Period.Duration / 2, value(step)));
    }

    private static IEnumerable<(DateTime, double?)> Accumulated(IEnumerable<ProductStep> steps)
    {
        var depthMm = 0.0;
        foreach (var step in steps)
        {
            depthMm += 1e3 * step.AccumulationM ?? 0;
            yield return (step.Period.To, step.AccumulationM is null ? null : depthMm);
        }
    }

    private Plot Together(string title, string label, Func<IEnumerable<ProductStep>, IEnumerable<(DateTime Time, double? Value)>> series, string caption)
    {
        var lines = comparison.Stations.Select((station, index) => Line(
            index,
            series(station.Products.Steps.Where(step => step.Period.From < station.Finished)).ToList().Thin(MostPoints, point => point.Value)
                .Select(point => ((object)point.Time, point.Value))));
        return new Plot(title, PlotAxis.Time with { Span = comparison.Extent.Shown }, new PlotAxis(label), [.. lines]) { Caption = caption };
    }

    // On the same diameters, or the station with smaller drops would look the same as the others.
    private IEnumerable<Plot> Spectra()
    {
        var plots = comparison.Stations.Index().Where(entry => totals[entry.Index].DmMm is not null)
            .Select(entry => StepPlots.Spectra(entry.Item.Products).Before(entry.Item.Finished) with { Title = $"Spectra at {NameOf(entry.Index)}" }).ToList();
        var largest = plots.SelectMany(plot => plot.Layers.OfType<GridLayer>()).SelectMany(grid => grid.Y).DefaultIfEmpty().Max();
        return plots.Select((plot, index) => plot with { Y = plot.Y with { Range = (0, largest) }, Caption = index == 0 ? plot.Caption : null });
    }

    private LineLayer Line(int index, IEnumerable<(object, double?)> points) =>
        new(totals[index].Verdict is { } verdict and not Verdict.Calibrated ? $"{NameOf(index)} ({Formats.CalibrationNames.Name(verdict)})" : NameOf(index), [.. points])
        {
            Ink = Inks[index % Inks.Length],
            Stroke = index < Inks.Length ? Stroke.Solid : Stroke.Dashed,
        };

    // Two stations may have one name.
    private string NameOf(int index) => totals.Count(other => other.Name == totals[index].Name) > 1 ? totals[index].Id : totals[index].Name;
}
