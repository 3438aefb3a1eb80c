using DisdroNet.Server.Access;
using DisdroNet.Server.Alerts;
using DisdroNet.Server.Audit;
using DisdroNet.Server.Overview;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Users;
using Hangfire;

namespace DisdroNet.Server.Hosting;

/// <summary>The features with which an operator runs the network.</summary>
internal static class ManagementFeatures
{
    public static void AddManagement(this IServiceCollection services, ServerOptions options)
    {
        services.AddOverview(options);
        services.AddAlerts(options);
        services.AddSingleton<Accounts>().AddSingleton<ChangeLog>();
    }

    public static void MapManagement(this WebApplication app, IEndpointRouteBuilder api)
    {
        api.MapOverview();
        api.MapAlerts();
        api.MapStationUpkeep();
        api.MapUsers();
        api.MapChanges();

        // Hangfire checks the anti-forgery token of every command itself.
        app.MapHangfireDashboardWithAuthorizationPolicy(
            Policies.Administer, "/jobs", new DashboardOptions { DashboardTitle = "DisdroNet jobs", DisplayStorageConnectionString = false });
    }
}
