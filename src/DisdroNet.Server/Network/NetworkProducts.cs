using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Products;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Network;

/// <summary>Several stations' products in one file. Each station's rows are those that its own route gives for the same query.</summary>
internal static class NetworkProducts
{
    public static void MapNetworkProducts(this IEndpointRouteBuilder api) => api.MapGet("/network/products", GetAsync)
        .WithTags("Products").RequireAuthorization(Policies.Read).ProducesProblem(StatusCodes.Status400BadRequest)
        .Produces<NetworkProductsDocument>(StatusCodes.Status200OK, "application/json", ProductEndpoints.FileTypes)
        .WithSummary("The products of several stations as one table in json, csv or parquet, or as netcdf with a station dimension.")
        .WithDescription($"An end that is left open is each station's own. {ProductEndpoints.Limits}");

    /// <param name="stations">Ids with commas between them. The default is every station that has peaks or spectra; with asReported, spectra.</param>
    private static async Task<IResult> GetAsync(
        string? stations, [AsParameters] ProductQuery query, [AsParameters] StepOutput output, IDbContextFactory<NetworkDb> databases, StationProducts source,
        CancellationToken cancellation)
    {
        var (format, shape) = (output.ChosenFormat(), output.Shaping(query));
        if (format == ProductFormat.NetCdf && output.Points is not null)
        {
            throw new BadInputException("points thins each station differently, and the stations of a NetCDF file share their times. Take a longer step.");
        }

        if (query is { From: not null, To: not null })
        {
            Api.PeriodOf(query.From, query.To);
        }

        List<ProductPlan> plans = [];
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            foreach (var station in await ChosenAsync(db, NetworkQuery.IdsIn(stations), query, cancellation))
            {
                if (await StationProducts.SpanOfAsync(db, [station], query.From, query.To, LatestRain.Day, cancellation) is { IsEmpty: false } asked)
                {
                    plans.Add(await StationProducts.PlanAsync(db, station, query, asked, cancellation));
                }
            }
        }

        return plans is [] ? throw RefusedException.NotFound("None of the stations has counted drops in the time asked for.")
            : new ProductDownload("network-products", format, plans, body =>
                ProductFile.WriteNetworkAsync(body, format, source.OpenAsync(plans, cancellation).Select(shape), cancellation));
    }

    private static async Task<IEnumerable<StationRow>> ChosenAsync(NetworkDb db, string[] ids, ProductQuery query, CancellationToken cancellation)
    {
        if (ids is [])
        {
            return (await db.Stations.AsNoTracking().ToListAsync(cancellation))
                .Where(station => StationProducts.HasSpectra(station) || (query.AsReported != true && station.CountOf(SeriesKind.Peaks) > 0))
                .OrderBy(station => station.Id, StringComparer.Ordinal);
        }

        var found = await db.Stations.AsNoTracking().Where(station => ids.Contains(station.Id)).ToDictionaryAsync(station => station.Id, cancellation);
        return [.. ids.Distinct().Select(id => found.GetValueOrDefault(id) ?? throw RefusedException.NotFound($"There is no station '{id}'."))];
    }
}
