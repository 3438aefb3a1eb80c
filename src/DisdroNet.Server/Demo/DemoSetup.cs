using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Demo;

internal static class DemoSetup
{
    public static void AddDemo(this IServiceCollection services, ServerOptions options)
    {
        if (options is { IsDemo: true, ServesWeb: true })
        {
            services.AddHostedService<DemoRain>();
        }
    }
}
