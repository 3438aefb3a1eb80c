using System.Net;
using DisdroNet.Core;

namespace DisdroNet.Server.Alerts;

/// <summary>
/// Where a webhook may point. Private and loopback addresses are allowed, since a field network's pager is often on one.
/// Link-local ones are not: there a cloud machine hands out its credentials.
/// </summary>
internal static class WebhookTarget
{
    private const int LongestUrl = 2000;

    private static readonly IPNetwork[] Refused = Array.ConvertAll(
        [
            "169.254.0.0/16", "fe80::/10",

            // The first again, as IPv6 carries it: compatible, through NAT64 and through 6to4.
            "::169.254.0.0/112", "64:ff9b::169.254.0.0/112", "2002:a9fe::/32",

            // The metadata services that are not link-local.
            "fd00:ec2::254/128", "100.100.100.200/32",

            // No one host.
            "0.0.0.0/8", "224.0.0.0/3", "::/128", "ff00::/8",
        ],
        (string network) => IPNetwork.Parse(network));

    /// <summary>Checks what the text itself shows. What a name resolves to is for <see cref="Check"/>.</summary>
    public static Uri Parse(string text)
    {
        if (text.Length > LongestUrl || !Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new BadInputException($"The webhook must be an http:// or https:// address of at most {LongestUrl} characters.");
        }

        if (url.UserInfo.Length > 0)
        {
            throw new BadInputException("The webhook's address cannot hold a name and password. Check its signature, or put a token in its path.");
        }

        Check(IPAddress.TryParse(url.Host, out var address) ? [address] : []);
        return url;
    }

    public static void Check(IEnumerable<IPAddress> addresses)
    {
        var plain = addresses.Select(address => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address);
        if (plain.FirstOrDefault(address => Refused.Any(network => network.Contains(address))) is { } refused)
        {
            throw new BadInputException($"The webhook leads to {refused}, which is a link-local or reserved address.");
        }
    }
}
