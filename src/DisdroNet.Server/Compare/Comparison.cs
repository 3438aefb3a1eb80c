using DisdroNet.Core;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Products;
using DisdroNet.Server.Products.Pages;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Compare;

/// <summary>Several stations' products on the same steps.</summary>
/// <param name="Stations">In the order in which they were chosen.</param>
internal sealed record Comparison(TimeExtent Extent, IReadOnlyList<ComparedStation> Stations);

/// <param name="Finished">The time from which its steps are still filling.</param>
internal sealed record ComparedStation(ProductSet Products, DateTime Finished);

internal sealed class ComparisonLoader(IDbContextFactory<NetworkDb> databases, StationProducts source)
{
    /// <summary>Six colours in two strokes are as many lines as can be told apart.</summary>
    public const int MostStations = 12;

    /// <summary>Over all the stations: a week of minutes at each.</summary>
    private const int MostSteps = 125_000;

    private const int UsualStations = 3;

    /// <summary>Every station's id and name, retired ones too.</summary>
    public async Task<Dictionary<string, string>> ListChoicesAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.Stations.OrderBy(station => station.SearchKey).Select(station => new { station.Id, station.Name })
            .ToDictionaryAsync(station => station.Id, station => station.Name ?? station.Id, cancellation);
    }

    /// <summary>The stations to show until the user has chosen: a few with the latest rain.</summary>
    public async Task<string[]> SuggestAsync(string[] among, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var wet = await LatestRain.LastHoursAsync(db, among, cancellation);
        return [.. wet.OrderByDescending(last => last.Hour).ThenBy(last => last.StationId, StringComparer.Ordinal).Take(UsualStations).Select(last => last.StationId)];
    }

    /// <returns>Null where the query has no span, and none of the stations has counted a drop.</returns>
    /// <exception cref="BadInputException">The query passes a limit.</exception>
    public async Task<Comparison?> ReadAsync(string[] ids, ProductQuery query, CancellationToken cancellation)
    {
        QueryLimits.Require(ids.Length, "The number of stations", 1, MostStations);
        List<StationRow> stations = [];
        Period? asked;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            foreach (var id in ids)
            {
                stations.Add(await db.ReadStationAsync(id, cancellation));
            }

            asked = await StationProducts.SpanOfAsync(db, stations, query.From, query.To, LatestRain.Day, cancellation);
        }

        if (asked is not { } span)
        {
            return null;
        }

        if (span.Duration / QueryLimits.StepOf(query.StepS) * ids.Length is > MostSteps and var steps)
        {
            throw new BadInputException($"The stations have {steps:N0} steps in this span, and the page takes {MostSteps:N0}. Take a longer step or a shorter span.");
        }

        List<ComparedStation> compared = [];
        foreach (var station in stations)
        {
            var products = (await source.ReadAsync(station.Id, query with { From = span.From, To = span.To }, LatestRain.Day, cancellation))!;
            compared.Add(new ComparedStation(products, RecordEnds.FinishedUntil(station, products.Steps)));
        }

        return new Comparison(RecordEnds.ExtentOf(stations, compared.ConvertAll(station => station.Products)), compared);
    }
}
