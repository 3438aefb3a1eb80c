using System.Text.Json;
using DisdroNet.Server.Hosting;
using Microsoft.AspNetCore.SignalR;

namespace DisdroNet.Server.Live;

/// <summary>Tells signed-in programs what happens in the network. It has no methods to call.</summary>
internal sealed class NetworkHub : Hub
{
    public const string Path = "/hubs/network";

    /// <summary>The connections that have been let in. "All" would include one whose credentials are still being checked.</summary>
    public const string Admitted = nameof(Admitted);

    public override Task OnConnectedAsync() => Groups.AddToGroupAsync(Context.ConnectionId, Admitted);
}

internal static class LiveSetup
{
    public static void AddLiveEvents(this IServiceCollection services)
    {
        services.AddSignalR().AddJsonProtocol(json => Api.Configure(json.PayloadSerializerOptions));
        services.AddSingleton<LiveEvents>().AddHostedService(provider => provider.GetRequiredService<LiveEvents>());
    }

    public static void MapNetworkHub(this WebApplication app, string policy)
    {
        app.MapHub<NetworkHub>(NetworkHub.Path).RequireAuthorization(policy);

        var clients = app.Services.GetRequiredService<IHubContext<NetworkHub>>().Clients;
        app.Services.GetRequiredService<LiveEvents>().Happened += happened =>
        {
            if (happened is StationEvent)
            {
                // Not awaited: a slow client must not hold up the others' events.
                _ = clients.Group(NetworkHub.Admitted).SendAsync(JsonNamingPolicy.CamelCase.ConvertName(happened.GetType().Name), happened);
            }
        };
    }
}
