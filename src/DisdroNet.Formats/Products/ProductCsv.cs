using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Writes products that are all in memory as CSV. A cell is empty where there is no value. Streams are left open.</summary>
public static class ProductCsv
{
    /// <summary>A row for each step. As in spectra.csv, <c>time</c> is the step's end.</summary>
    public static Task WriteStepsAsync(Stream output, ProductSet products, CancellationToken cancellation = default) =>
        ProductFile.WriteAsync(output, ProductFormat.Csv, ProductFeed.Of(products), cancellation);

    /// <summary>A row for each event, with its totals, and the variables of its mean spectrum.</summary>
    public static Task WriteEventsAsync(Stream output, ProductSet products, IEnumerable<RainEvent> events, CancellationToken cancellation = default) =>
        Csv.WriteAsync(output, SummaryCsv.HeaderOf(ProductSummary.Events, products), events.Select(rain => SummaryCsv.EventRow(products, rain)), cancellation);

    /// <summary>One row with the Z–R relation of all the steps, or none where they do not give one.</summary>
    public static Task WriteZRAsync(Stream output, ProductSet products, CancellationToken cancellation = default) =>
        SummaryCsv.WriteAsync(output, ProductSummary.ZR, new[] { ProductFeed.Of(products) }.ToAsyncEnumerable(), new EventRule(), cancellation);
}
