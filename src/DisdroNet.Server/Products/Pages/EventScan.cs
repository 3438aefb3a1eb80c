using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Server.Products.Pages;

/// <summary>What a page keeps from one pass through a span of any length.</summary>
/// <param name="Events">The latest first.</param>
/// <param name="IsCut">Whether earlier events were let go.</param>
internal sealed record EventScan(ProductSet Header, IReadOnlyList<CalibrationEpoch> Calibrations, StepTally Tally, IReadOnlyList<EventDocument> Events, bool IsCut)
{
    /// <summary>Some years of them.</summary>
    public const int MostEvents = 1000;

    public static async Task<EventScan> OfAsync(ProductFeed feed, CancellationToken cancellation)
    {
        var tally = new StepTally();
        var latest = await feed.CountedIn(tally).EventsAsync(new EventRule(), cancellation).Select(rain => EventDocument.Of(feed.Header, rain))
            .TakeLast(MostEvents + 1).Reverse().ToListAsync(cancellation);
        return new EventScan(feed.Header, feed.Calibrations, tally, [.. latest.Take(MostEvents)], latest.Count > MostEvents);
    }
}
