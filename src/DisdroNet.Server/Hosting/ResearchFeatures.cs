namespace DisdroNet.Server.Hosting;

/// <summary>The features that turn calibrated drops into products and figures.</summary>
internal static class ResearchFeatures
{
    public static void AddResearch(this IServiceCollection services)
    {
    }

    public static void MapResearch(this IEndpointRouteBuilder api)
    {
    }
}
