using DisdroNet.Server.Access;
using OpenTelemetry.Metrics;

namespace DisdroNet.Server.Operations;

internal static class OperationsSetup
{
    public static void AddOperations(this IServiceCollection services)
    {
        services.AddSingleton<ServerMetrics>();
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(ServerMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Http.Connections", "Npgsql", "System.Runtime")
            .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));

        // Below a warning this writes out whole URLs, and a hub's and the first administrator's hold a secret.
        services.PostConfigure<LoggerFilterOptions>(logging => logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.Warning));
    }

    /// <summary>What every node serves, whatever its role.</summary>
    public static void MapOperations(this WebApplication app)
    {
        app.MapHealth();
        var metrics = app.Services.GetRequiredService<ServerMetrics>();
        app.MapPrometheusScrapingEndpoint("/metrics", meterProvider: null, scrape => scrape.Use(RefreshAsync), optionsName: null)
            .WithMetadata(new HttpMethodMetadata([HttpMethods.Get])).RequireAuthorization(Policies.Read);

        async Task RefreshAsync(HttpContext context, RequestDelegate next)
        {
            await metrics.RefreshAsync(context.RequestAborted);
            await next(context);
        }
    }
}
