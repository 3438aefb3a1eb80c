namespace DisdroNet.Server.Hosting;

/// <summary>The features with which an operator runs the network.</summary>
internal static class ManagementFeatures
{
    public static void AddManagement(this IServiceCollection services, ServerOptions options)
    {
    }

    public static void MapManagement(this WebApplication app, IEndpointRouteBuilder api)
    {
    }
}
