using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products.NetCdf;

namespace DisdroNet.Formats.Products;

public enum ProductFormat
{
    Csv = 0,
    Json = 1,
    NetCdf = 2,
    Parquet = 3,
}

/// <summary>
/// Writes products as they are computed. CSV and Parquet go out row by row. JSON and NetCDF are laid out by column, so their steps wait in a
/// temporary file until the last is known. The stream need not seek, is written only asynchronously, and is left open.
/// </summary>
public static class ProductFile
{
    /// <exception cref="BadInputException">The format cannot hold the steps. Nothing has been written then.</exception>
    public static Task WriteAsync(Stream output, ProductFormat format, ProductFeed products, CancellationToken cancellation) =>
        WriteAsync(output, format, new[] { products }.ToAsyncEnumerable(), isNetwork: false, cancellation);

    /// <summary>One table, station after station, or one NetCDF file with a station dimension over the time of them all.</summary>
    /// <param name="stations">At least one, all with the same step, radar and variables. For NetCDF, none may be thinned.</param>
    /// <exception cref="BadInputException">The format cannot hold the steps. Nothing has been written then.</exception>
    public static Task WriteNetworkAsync(Stream output, ProductFormat format, IAsyncEnumerable<ProductFeed> stations, CancellationToken cancellation) =>
        WriteAsync(output, format, stations, isNetwork: true, cancellation);

    /// <summary>A table of what each station's steps add up to.</summary>
    /// <param name="asList">For JSON, whether the stations' documents go into a list. Without it there must be one station.</param>
    /// <param name="format">CSV or JSON.</param>
    public static Task WriteSummaryAsync(
        Stream output, ProductFormat format, ProductSummary summary, IAsyncEnumerable<ProductFeed> stations, bool asList, EventRule rule, CancellationToken cancellation) =>
        format switch
        {
            ProductFormat.Csv => SummaryCsv.WriteAsync(output, summary, stations, rule, cancellation),
            ProductFormat.Json => SummaryJson.WriteAsync(output, summary, stations, asList, rule, cancellation),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };

    private static Task WriteAsync(Stream output, ProductFormat format, IAsyncEnumerable<ProductFeed> stations, bool isNetwork, CancellationToken cancellation) =>
        format switch
        {
            ProductFormat.Csv => StepCsv.WriteAsync(output, stations, withProvenance: isNetwork, cancellation),
            ProductFormat.Json => StepJson.WriteAsync(output, stations, isNetwork, cancellation),
            ProductFormat.NetCdf => CfProducts.WriteAsync(output, stations, isNetwork, cancellation),
            ProductFormat.Parquet => StepParquet.WriteAsync(output, stations, cancellation),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
}

public enum ProductSummary
{
    /// <summary>A row for each event.</summary>
    Events = 0,

    /// <summary>Z = a·R^b.</summary>
    ZR = 1,

    /// <summary>R(Z), R(KDP) and R(Z, ZDR).</summary>
    RadarFits = 2,
}
