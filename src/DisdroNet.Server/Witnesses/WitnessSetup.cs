using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Witnesses;

internal static class WitnessSetup
{
    public static void AddWitnesses(this IServiceCollection services, ServerOptions options)
    {
        if (options.RunsJobs)
        {
            services.AddSingleton<HourLogger>().AddSingleton<RainLogs>().AddSingleton<WitnessMap>().AddSingleton<Hearing>().AddHostedService<WitnessWatch>();
        }
    }
}
