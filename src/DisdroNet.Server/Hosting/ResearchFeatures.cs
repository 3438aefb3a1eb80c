using DisdroNet.Server.Import;
using DisdroNet.Server.Lab;
using DisdroNet.Server.Network;
using DisdroNet.Server.Products;

namespace DisdroNet.Server.Hosting;

/// <summary>The features that turn calibrated drops into products and figures.</summary>
internal static class ResearchFeatures
{
    public static void AddResearch(this IServiceCollection services) =>
        services.AddSingleton<FileImport>().AddSingleton<StationProducts>().AddSingleton<RawExport>().AddSingleton<NetworkLoader>();

    public static void MapResearch(this IEndpointRouteBuilder api)
    {
        api.MapImport();
        api.MapProducts();
        api.MapLab();
        api.MapNetwork();
    }
}
