using System.Net;
using Microsoft.AspNetCore.HttpOverrides;
using IPNetwork = System.Net.IPNetwork;

namespace DisdroNet.Server.Access;

internal static class TrustedProxies
{
    private const string Setting = "Proxy:Trusted";

    /// <summary>Takes the client's address and scheme from the proxies that the configuration names, and from no one else.</summary>
    public static void UseTrustedProxies(this WebApplication app)
    {
        // Not the host: a page whose name resolves to loopback could then pass for localhost.
        var forwarded = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto, ForwardLimit = null };

        // With empty lists the framework would trust everybody, so an empty setting keeps its default, loopback.
        if (app.Configuration[Setting]?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] trusted)
        {
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            Array.ForEach(trusted, entry => forwarded.KnownIPNetworks.Add(NetworkOf(entry)));
        }

        app.UseForwardedHeaders(forwarded);
    }

    private static IPNetwork NetworkOf(string entry) =>
        IPNetwork.TryParse(entry, out var network) ? network
        : IPAddress.TryParse(entry, out var address) ? new IPNetwork(address, 8 * address.GetAddressBytes().Length)
        : throw new StartupException($"{Setting} holds '{entry}', which is neither an address nor a network such as 10.0.0.0/24.");
}
