using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Products.Pages;

namespace DisdroNet.Server.Compare.Pages;

/// <summary>One station's rain over a whole span. A value is null where no drop was sized.</summary>
/// <param name="Verdict">The worst among the steps with drops; null where there are none.</param>
/// <param name="Known">The share of the span whose rain is known, dry time included.</param>
internal sealed record StationTotals(string Id, string Name, Verdict? Verdict, Estimate? RainMm, double? PeakMmPerH, double? DmMm, double Known)
{
    public static StationTotals Of(ProductSet products)
    {
        var known = products.Steps.Where(step => step.Distribution is not null).ToList();
        var verdict = products.Steps.Where(step => step.Drops > 0).Min(step => (Verdict?)step.Verdict);
        var isSized = known.Exists(step => step.State == StepState.Rain) || (known.Count > 0 && verdict is null);
        double Sum(string variable) => known.Sum(StepPlots.Variable(variable)) ?? 0;
        double Moment(int order) => known.Sum(step => step.Distribution!.Moment(order) * step.Observed.TotalSeconds);

        return new StationTotals(
            products.Station.Id, products.Station.Name ?? products.Station.Id, verdict,
            isSized ? new Estimate(Sum("P"), Sum("P_low"), Sum("P_high")) : null,
            isSized ? known.Max(StepPlots.Variable("R")) : null,
            Moment(3) > 0 ? 1e3 * Moment(4) / Moment(3) : null,
            known.Sum(step => step.Observed.TotalSeconds) / StepPlots.SpanOf(products).Duration.TotalSeconds);
    }
}
