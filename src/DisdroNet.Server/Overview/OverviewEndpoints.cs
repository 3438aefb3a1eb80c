using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Overview;

internal static class OverviewEndpoints
{
    public static void AddOverview(this IServiceCollection services, ServerOptions options)
    {
        services.AddSingleton<NetworkOverview>();
        if (options.RunsJobs)
        {
            services.AddSingleton<StationReview>().AddHostedService<NetworkWatch>();
        }
    }

    public static void MapOverview(this IEndpointRouteBuilder api)
    {
        var overview = api.MapGroup("/overview").WithTags("Overview").RequireAuthorization(Policies.Read)
            .Describing(("search", "Part of a station's id or name."), ("retired", "Whether to give the retired stations in place of the others."));
        overview.MapGet("", ListAsync).WithSummary("Each station's verdict, rain rate now, last contact and open flags. What needs a visit comes first.")
            .Describing(("sort", "attention, name, verdict, rain or contact, after a minus sign for the greatest first."));
        overview.MapGet("/map", MapAsync).WithSummary("Every station that has a position, with its rain rate now.");
    }

    private static Task<Paged<OverviewRow>> ListAsync(
        NetworkOverview overview, string? search, bool retired = false,
        string sort = NetworkOverview.UsualSort, int page = 1, int pageSize = Paging.UsualSize, CancellationToken cancellation = default) =>
        overview.ListAsync(new StationFilter(search, retired), sort, page, pageSize, cancellation);

    private static Task<List<MapPoint>> MapAsync(NetworkOverview overview, string? search, bool retired = false, CancellationToken cancellation = default) =>
        overview.MapAsync(new StationFilter(search, retired), cancellation);
}
