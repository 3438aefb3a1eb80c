using DisdroNet.Server.Calibrations.Pages;
using DisdroNet.Server.Dashboard.Layout;
using DisdroNet.Server.Demo.Pages;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Demo;

internal static class DemoSetup
{
    public static void AddDemo(this IServiceCollection services, ServerOptions options)
    {
        if (options is { IsDemo: true, ServesWeb: true })
        {
            services.AddHostedService<DemoRain>().AddSingleton<DemoTruth>().AddSingleton<ITrueCurves>(provider => provider.GetRequiredService<DemoTruth>());
            services.AddPagePart<DemoBanner>(PageSlot.Banner).AddPagePart<DemoGuide>(PageSlot.AboveOverview).AddPagePart<DemoStory>(PageSlot.AboveAnswer);
        }
    }
}
