using Microsoft.AspNetCore.SignalR.Client;

namespace DisdroNet.Server.Tests.Support;

internal static class Hubs
{
    /// <summary>A program's connection, not yet started.</summary>
    public static HubConnection To(ServerProcess server, string? bearer = ServerProcess.AdminToken) => new HubConnectionBuilder()
        .WithUrl(new Uri(server.Address, "/hubs/network"), options => options.AccessTokenProvider = () => Task.FromResult(bearer))
        .Build();
}
