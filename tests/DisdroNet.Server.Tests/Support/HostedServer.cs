using System.Net.Http.Headers;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Startup;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace DisdroNet.Server.Tests.Support;

/// <summary>The server inside the tests' own process, where its routes can be listed. It has a database of its own, so any route may be called.</summary>
public sealed class HostedServer(SharedServer shared) : IAsyncLifetime
{
    private WebApplication app = null!;

    public Uri Address => new(app.Urls.Single());

    public IEnumerable<RouteEndpoint> Routes => app.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>();

    public async ValueTask InitializeAsync()
    {
        var options = new ServerOptions("http://127.0.0.1:0", DataFolder: "", IsDemo: false, NodeRole.Both);
        var builder = ServerHost.CreateBuilder(options);
        builder.Configuration["DISDRONET_ADMIN_TOKEN"] = ServerProcess.AdminToken;
        app = await ServerHost.BuildAsync(builder, options, await Sql.CreateDatabaseAsync((await shared.GetAsync()).ConnectionString));
        await app.StartAsync();
    }

    public HttpClient Client(string? bearer = ServerProcess.AdminToken) => new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        BaseAddress = Address,
        DefaultRequestHeaders = { Authorization = bearer is null ? null : new AuthenticationHeaderValue("Bearer", bearer) },
    };

    /// <returns>Its upload key.</returns>
    public async Task<string> AddStationAsync(string id)
    {
        using var admin = Client();
        var reply = await admin.PostAsync("/api/v1/stations", new StringContent((SimulatedRain.Storm.Settings with { Id = id }).ToJson()));
        return (string)(await reply.JsonAsync(HttpStatusCode.Created))["uploadKey"]!;
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }
}

[CollectionDefinition]
public sealed class OnHostedServer : ICollectionFixture<HostedServer>;
