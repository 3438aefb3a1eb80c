using DisdroNet.Server.Access;
using DisdroNet.Server.Alerts;
using DisdroNet.Server.Audit;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Compare;
using DisdroNet.Server.Dashboard;
using DisdroNet.Server.Dashboard.Layout;
using DisdroNet.Server.Data;
using DisdroNet.Server.Demo;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Import;
using DisdroNet.Server.Lab;
using DisdroNet.Server.Live;
using DisdroNet.Server.Network;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Overview;
using DisdroNet.Server.Peers;
using DisdroNet.Server.Products;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using DisdroNet.Server.Storage.Private;
using DisdroNet.Server.Users;
using DisdroNet.Server.Witnesses;

namespace DisdroNet.Server.Startup;

/// <summary>Puts the features together and runs them.</summary>
internal static class ServerHost
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    // Calibrations and plots keep pool threads busy, and the pool is slow to grow past its least size.
    private const int FewestPoolThreads = 16;

    public static async Task RunAsync(ServerOptions options)
    {
        ThreadPool.SetMinThreads(Math.Max(FewestPoolThreads, Environment.ProcessorCount), 1);
        var builder = CreateBuilder(options);
        var outside = builder.Configuration.GetConnectionString("DisdroNet");
        await using var privateDatabase = string.IsNullOrEmpty(outside) ? await PrivatePostgres.StartAsync(options.DataFolder) : null;
        await using var app = await BuildAsync(builder, options, privateDatabase?.ConnectionString ?? outside!);
        privateDatabase?.Log = app.Services.GetRequiredService<ILogger<PrivatePostgres>>();
        await app.StartListeningAsync();
        await AnnounceAsync(app, options);
        await app.WaitForShutdownAsync();
    }

    public static WebApplicationBuilder CreateBuilder(ServerOptions options)
    {
        // The pages' assets lie beside the program, wherever it is started from.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(ServerHost).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.WebHost.UseStaticWebAssets();
        builder.WebHost.UseUrls(Listening.Checked(options.Urls ?? builder.Configuration[WebHostDefaults.ServerUrlsKey] ?? DefaultUrl));
        builder.WebHost.ConfigureKestrel(kestrel => (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, ServerLimits.OtherBodyBytes));
        builder.Services.AddSingleton(ServerLimits.From(builder.Configuration));
        return builder;
    }

    /// <summary>The whole server on an up-to-date database, not yet started.</summary>
    public static async Task<WebApplication> BuildAsync(WebApplicationBuilder builder, ServerOptions options, string connectionString)
    {
        AddFeatures(builder.Services, builder.Configuration, options, connectionString);
        var app = builder.Build();
        await Schema.UpgradeAsync(app.Services);
        MapFeatures(app, options);
        return app;
    }

    private static void AddFeatures(IServiceCollection services, IConfiguration configuration, ServerOptions options, string connectionString)
    {
        services.AddSingleton(options).AddSingleton(TimeProvider.System).AddSingleton<QueryGate>();
        services.AddStorage(connectionString);
        services.AddOperations();
        services.AddApi();
        services.AddAccess();
        services.AddLiveEvents();
        services.AddStations();
        services.AddSeries();
        services.AddData();
        services.AddCalibrations(options);
        services.AddDashboard();
        services.AddWitnesses(options);
        services.AddOverview(options);
        services.AddPeers();
        services.AddAlerts(options, configuration);
        services.AddSingleton<Accounts>().AddSingleton<ChangeLog>();
        services.AddSingleton<FileImport>().AddSingleton<ExportImport>()
            .AddSingleton<StationProducts>().AddSingleton<StationWeather>().AddSingleton<RawExport>().AddSingleton<NetworkLoader>();
        services.AddPagePart<Products.Pages.StationRain>(PageSlot.StationRain);
        services.AddSingleton<ComparisonLoader>();
        services.AddDemo(options);
    }

    private static void MapFeatures(WebApplication app, ServerOptions options)
    {
        app.UseTrustedProxies();
        app.UseSecurityHeaders();
        app.UseProblemDetails();
        app.Use(ApiRequests.AssumeJsonAsync);
        app.UseRouting();
        app.UseAccess();
        app.Use(ApiRequests.CheckQueryAsync);
        app.MapOperations();
        if (!options.ServesWeb)
        {
            return;
        }

        app.UseApiDescription();
        var api = app.MapGroup(Api.Prefix).DescribingCommonParameters();
        api.MapTokens();
        api.MapStations();
        api.MapUploads();
        api.MapData();
        api.MapCalibrations();
        api.MapOverview();
        api.MapPeers();
        api.MapAlerts();
        api.MapStationUpkeep();
        api.MapUsers();
        api.MapChanges();
        api.MapImport();
        api.MapProducts();
        api.MapLab();
        api.MapNetwork();
        app.MapJobDashboard();
        app.MapNetworkHub(Policies.Read);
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
