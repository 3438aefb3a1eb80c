using DisdroNet.Server.Access;
using DisdroNet.Server.Calibrations.Pooling;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Storage;
using Hangfire;
using Hangfire.PostgreSql;
using Npgsql;

namespace DisdroNet.Server.Calibrations;

internal static class CalibrationSetup
{
    public static void AddCalibrations(this IServiceCollection services, ServerOptions options)
    {
        services.AddSingleton<OwnResults>().AddSingleton<Followers>().AddSingleton<CalibrationStore>().AddSingleton<CalibrationControl>().AddSingleton<StationTimeline>();
        services.AddSingleton<CalibrationPlots>().AddSingleton<PaperResults>();
        services.AddHangfire((provider, hangfire) => hangfire
            .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
            .UseSimpleAssemblyNameTypeSerializer()
            .UseRecommendedSerializerSettings()
            .UseLogProvider(new HangfireLogs(provider.GetRequiredService<ILoggerFactory>()))
            .UsePostgreSqlStorage(
                storage => storage.UseConnectionFactory(new PooledConnections(provider.GetRequiredKeyedService<NpgsqlDataSource>(Database.JobPool))),
                new PostgreSqlStorageOptions
                {
                    // Without long polling, another node's job would wait for the next poll.
                    EnableLongPolling = true,
                    QueuePollInterval = TimeSpan.FromSeconds(5),

                    // A running job renews its claim, so the claim can be short and a dead worker's job moves on soon.
                    UseSlidingInvisibilityTimeout = true,
                    InvisibilityTimeout = TimeSpan.FromSeconds(15),
                    DistributedLockTimeout = TimeSpan.FromSeconds(30),
                })
            .WithJobExpirationTimeout(TimeSpan.FromHours(1)));

        if (options.RunsJobs)
        {
            services.AddHangfireServer(server => Configure(server, Math.Clamp(Environment.ProcessorCount, 2, 8), CalibrationJob.AwaitedQueue, "default"));
            services.AddHangfireServer(server => Configure(server, workers: 1, HistoryJob.Queue));
            services.AddHostedService<CalibrationDispatcher>().AddHostedService<ResultThinning>();
        }
    }

    // Hangfire checks the anti-forgery token of every command itself.
    public static void MapJobDashboard(this IEndpointRouteBuilder routes) => routes.MapHangfireDashboardWithAuthorizationPolicy(
        Policies.Administer, "/jobs", new DashboardOptions { DashboardTitle = "DisdroNet jobs", DisplayStorageConnectionString = false });

    private static void Configure(BackgroundJobServerOptions server, int workers, params string[] queues) =>
        (server.Queues, server.WorkerCount, server.SchedulePollingInterval) = (queues, workers, TimeSpan.FromSeconds(5));

    private sealed class PooledConnections(NpgsqlDataSource database) : IConnectionFactory
    {
        public NpgsqlConnection GetOrCreateConnection() => database.CreateConnection();
    }
}
