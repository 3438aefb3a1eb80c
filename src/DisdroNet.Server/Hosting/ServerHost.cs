using DisdroNet.Server.Access;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Dashboard;
using DisdroNet.Server.Demo;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using DisdroNet.Server.Storage.Private;

namespace DisdroNet.Server.Hosting;

/// <summary>Puts the features together and runs them.</summary>
internal static class ServerHost
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static async Task RunAsync(ServerOptions options)
    {
        var builder = CreateBuilder(options);
        var outside = builder.Configuration.GetConnectionString("DisdroNet");
        await using var privateDatabase = string.IsNullOrEmpty(outside) ? await PrivatePostgres.StartAsync(options.DataFolder) : null;
        AddFeatures(builder.Services, options, privateDatabase?.ConnectionString ?? outside!);

        await using var app = builder.Build();
        await Schema.UpgradeAsync(app.Services);
        MapFeatures(app, options);
        await app.StartAsync();
        await AnnounceAsync(app, options);
        await app.WaitForShutdownAsync();
    }

    private static WebApplicationBuilder CreateBuilder(ServerOptions options)
    {
        // The pages' assets lie beside the program, wherever it is started from.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseStaticWebAssets();
        builder.WebHost.UseUrls(options.Urls ?? builder.Configuration[WebHostDefaults.ServerUrlsKey] ?? DefaultUrl);
        return builder;
    }

    private static void AddFeatures(IServiceCollection services, ServerOptions options, string connectionString)
    {
        services.AddSingleton(options).AddSingleton(TimeProvider.System);
        services.AddStorage(connectionString);
        services.AddApi();
        services.AddAccess();
        services.AddLiveEvents();
        services.AddStations();
        services.AddSeries();
        services.AddCalibrations(options);
        services.AddDashboard();
        services.AddManagement(options);
        services.AddResearch();
        services.AddDemo(options);
    }

    private static void MapFeatures(WebApplication app, ServerOptions options)
    {
        app.UseProblemDetails();
        app.UseApiDescription();
        app.UseAccess();
        app.MapHealth();
        if (!options.ServesWeb)
        {
            return;
        }

        var api = app.MapGroup(Api.Prefix);
        api.MapTokens();
        api.MapStations();
        api.MapUploads();
        api.MapCalibrations();
        app.MapManagement(api);
        api.MapResearch();
        app.MapNetworkHub();
        app.MapSignOut();
        app.MapDashboard();
    }

    // Written to the console and not to the log, because the first administrator's link is a secret.
    private static async Task AnnounceAsync(WebApplication app, ServerOptions options)
    {
        var address = app.Urls.First();
        if (options.ServesWeb && await app.Services.GetRequiredService<FirstAdministrator>().InvitationAsync() is { } path)
        {
            Console.WriteLine($"Create the administrator at {address}{path}");
        }

        Console.WriteLine($"DisdroNet is at {address}");
    }
}
