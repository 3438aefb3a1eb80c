using System.Collections.Concurrent;
using System.Security.Claims;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.SignalR;

namespace DisdroNet.Server.Access;

/// <summary>Cuts the connections, of programs and of pages, whose credentials are revoked. A connection is otherwise checked only as it opens.</summary>
internal sealed class OpenConnections : IHubFilter
{
    private readonly ConcurrentDictionary<string, HubCallerContext> connections = [];

    public OpenConnections(LiveEvents events) => events.Happened += CutRevoked;

    public async Task OnConnectedAsync(HubLifetimeContext context, Func<HubLifetimeContext, Task> next)
    {
        connections[context.Context.ConnectionId] = context.Context;

        // The credentials were checked before the handshake, and a revocation may have come in between.
        var isAdmitted = false;
        try
        {
            isAdmitted = await StillHoldsAsync(context.Context.User!, context.ServiceProvider);
            await (isAdmitted ? next(context) : throw new HubException("These credentials have been revoked."));
        }
        finally
        {
            if (!isAdmitted)
            {
                connections.TryRemove(context.Context.ConnectionId, out _);
            }
        }
    }

    public Task OnDisconnectedAsync(HubLifetimeContext context, Exception? exception, Func<HubLifetimeContext, Exception?, Task> next)
    {
        connections.TryRemove(context.Context.ConnectionId, out _);
        return next(context, exception);
    }

    private static async Task<bool> StillHoldsAsync(ClaimsPrincipal caller, IServiceProvider services) => caller.TokenId() is { } tokenId
        ? await Tokens.StillHoldsAsync(services.GetRequiredService<NetworkDb>(), tokenId)
        : caller.UserId() is null || await services.GetRequiredService<SignInManager<User>>().ValidateSecurityStampAsync(caller) is not null;

    private static bool Ends(NetworkEvent happened, HubCallerContext connection) => happened switch
    {
        AccessRevoked revoked => connection.User?.UserId() == revoked.UserId && (revoked.TokenId is null || revoked.TokenId == connection.User.TokenId()),
        SignedOut left => connection.User?.UserId() == left.UserId && connection.User.TokenId() is null,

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
