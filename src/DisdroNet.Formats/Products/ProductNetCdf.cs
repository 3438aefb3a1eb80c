using DisdroNet.Core;

namespace DisdroNet.Formats.Products;

/// <summary>Writes products that are all in memory as a CF time series in NetCDF's classic format, with the calibrations that were used.</summary>
public static class ProductNetCdf
{
    /// <summary>The stream need not seek, is written only asynchronously, and is left open.</summary>
    /// <exception cref="BadInputException">There are no steps. Nothing has been written then.</exception>
    public static Task WriteAsync(Stream output, ProductSet products, CancellationToken cancellation = default) =>
        ProductFile.WriteAsync(output, ProductFormat.NetCdf, ProductFeed.Of(products), cancellation);
}
