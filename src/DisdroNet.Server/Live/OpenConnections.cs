using System.Collections.Concurrent;
using DisdroNet.Server.Access;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.SignalR;

namespace DisdroNet.Server.Live;

/// <summary>Cuts the connections, of programs and of pages, whose credentials are revoked. A connection is otherwise checked only as it opens.</summary>
internal sealed class OpenConnections : IHubFilter
{
    private readonly ConcurrentDictionary<string, HubCallerContext> connections = [];

    public OpenConnections(LiveEvents events) => events.Happened += CutRevoked;

    public Task OnConnectedAsync(HubLifetimeContext context, Func<HubLifetimeContext, Task> next)
    {
        connections[context.Context.ConnectionId] = context.Context;
        return next(context);
    }

    public Task OnDisconnectedAsync(HubLifetimeContext context, Exception? exception, Func<HubLifetimeContext, Exception?, Task> next)
    {
        connections.TryRemove(context.Context.ConnectionId, out _);
        return next(context, exception);
    }

    private static bool Ends(NetworkEvent happened, HubCallerContext connection) => happened switch
    {
        AccessRevoked revoked => connection.User?.UserId() == revoked.UserId && (revoked.TokenId is null || revoked.TokenId == connection.User.TokenId()),

        // A revocation may be among those missed. A client that connects again is checked again.
        EventsMissed => connection.User?.UserId() is not null,
        _ => false,
    };

    private void CutRevoked(NetworkEvent happened)
    {
        foreach (var (_, connection) in happened is StationEvent ? [] : connections.Where(open => Ends(happened, open.Value)))
        {
            // Unlike the hub's own Abort, this lets the client try to connect again.
            connection.Features.Get<IConnectionLifetimeFeature>()?.Abort();
        }
    }
}
