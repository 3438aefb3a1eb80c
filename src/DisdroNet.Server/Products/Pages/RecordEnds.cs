using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Stations;

namespace DisdroNet.Server.Products.Pages;

/// <summary>Where the steps on a page stand in their stations' records.</summary>
internal static class RecordEnds
{
    /// <summary>A sensor is taken to have watched all of its last minute, so a step with less data than this may read over a tenth too low.</summary>
    private static readonly TimeSpan ShortestPart = TimeSpan.FromMinutes(10);

    /// <summary>A station uploads its series in turn, so its laser's last minute can be here while the drops of that minute are on their way.</summary>
    public static TimeSpan UploadLag { get; } = TimeSpan.FromMinutes(2);

    /// <summary>The time from which steps are still filling. Their rates would plunge, so plots leave them out; totals and downloads keep their drops.</summary>
    public static DateTime FinishedUntil(StationRow station, IReadOnlyList<ProductStep> steps) => station.LastRecordAt is not { } last
        ? Period.Always.To
        : steps.Reverse().TakeWhile(step => (step.Period.To > last && last - step.Period.From < ShortestPart) || (step.Drops == 0 && last - step.Period.From <= UploadLag))
            .LastOrDefault()?.Period.From ?? Period.Always.To;

    /// <param name="products">Of the same span, and at least one.</param>
    public static TimeExtent ExtentOf(IEnumerable<StationRow> stations, IReadOnlyList<ProductSet> products)
    {
        var shown = StepPlots.SpanOf(products[0]);
        var record = stations.Select(StationProducts.RecordOf).OfType<Period>().DefaultIfEmpty(shown).Aggregate((hull, period) => hull.Hull(period));
        List<Period> events = [];
        foreach (var rain in products.SelectMany(own => RainEvent.Find(own.Steps)).Select(rain => rain.Period).OrderBy(rain => rain.From))
        {
            if (events is [.., var last] && last.Overlaps(rain))
            {
                events[^1] = last.Hull(rain);
            }
            else
            {
                events.Add(rain);
            }
        }

        return new TimeExtent(shown, record, events);
    }
}
