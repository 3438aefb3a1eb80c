using DisdroNet.Formats.Products;
using DisdroNet.Server.Hosting;
using Microsoft.Net.Http.Headers;

namespace DisdroNet.Server.Products;

/// <summary>A reply whose products are computed while it is sent. An error before its first byte is a problem reply, and one after it breaks the connection.</summary>
/// <param name="subject">The start of the file's name.</param>
internal sealed class ProductDownload(string subject, ProductFormat format, IReadOnlyList<ProductPlan> plans, Func<Stream, Task> write) : IResult
{
    public const string NetCdfType = "application/x-netcdf";
    public const string ParquetType = "application/vnd.apache.parquet";

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var (type, ending) = format switch
        {
            ProductFormat.Csv => ($"{Downloads.CsvType}; charset=utf-8", "csv"),
            ProductFormat.NetCdf => (NetCdfType, "nc"),
            ProductFormat.Parquet => (ParquetType, "parquet"),
            _ => ("application/json; charset=utf-8", "json"),
        };
        var span = plans.Select(plan => plan.Span).Aggregate((hull, next) => hull.Hull(next));

        // JSON is shown where it is opened, and well named where it is saved.
        var disposition = new ContentDispositionHeaderValue(format == ProductFormat.Json ? "inline" : "attachment");
        disposition.SetHttpFileName($"{Downloads.NameOf(subject, span.From, span.To)}.{ending}");
        (httpContext.Response.ContentType, httpContext.Response.Headers.ContentDisposition) = (type, disposition.ToString());

        var isLong = plans.Sum(plan => plan.Steps) > QueryLimits.MostSteps;
        using var place = isLong ? await httpContext.RequestServices.GetRequiredService<QueryGate>().LongDownloads.EnterAsync(httpContext.RequestAborted) : null;
        await write(httpContext.Response.Body);
    }
}
