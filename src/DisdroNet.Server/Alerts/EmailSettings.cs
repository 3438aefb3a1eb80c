using System.Net;
using MailKit.Security;
using MimeKit;

namespace DisdroNet.Server.Alerts;

/// <summary>The mail server and the addresses for alerts, from the section <c>Email</c> of the configuration.</summary>
internal sealed record EmailSettings(string Host, int Port, SecureSocketOptions Security, MailboxAddress From, IReadOnlyList<MailboxAddress> To)
{
    private static readonly ParserOptions WholeAddresses = new() { AllowAddressesWithoutDomain = false };

    /// <summary>Null where the mail server asks for none.</summary>
    public NetworkCredential? Credentials { get; init; }

    /// <summary>Where people reach the dashboard, for the links in a message. Null leaves them out.</summary>
    public Uri? DashboardUrl { get; init; }

    /// <returns>Null where no email is wanted.</returns>
    /// <exception cref="StartupException">A setting is missing or wrong.</exception>
    public static EmailSettings? Read(IConfiguration configuration)
    {
        string? Text(string name) => configuration[$"Email:{name}"] is { } text && !string.IsNullOrWhiteSpace(text) ? text.Trim() : null;
        StartupException Wrong(string name, string expected) =>
            new($"Email:{name} {(Text(name) is { } text ? $"is '{text}'" : "is not set")}, but must be {expected}.");

        if ((Text("Host") ?? Text("To")) is null)
        {
            return null;
        }

        var host = Text("Host") is { } name && Uri.CheckHostName(name) != UriHostNameType.Unknown ? name : throw Wrong("Host", "a name such as smtp.example.org");
        var (security, usualPort) = (Text("Security")?.ToUpperInvariant() ?? (Text("Port") == "465" ? "TLS" : "STARTTLS")) switch
        {
            "STARTTLS" => (SecureSocketOptions.StartTls, 587),
            "TLS" => (SecureSocketOptions.SslOnConnect, 465),
            "NONE" => (SecureSocketOptions.None, 25),
            _ => throw Wrong("Security", "starttls, tls or none"),
        };
        var isLocal = host == "localhost" || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
        if (Text("UserName") is not null && security == SecureSocketOptions.None && !isLocal)
        {
            throw Wrong("Security", "starttls or tls, or the password would cross the network as plain text");
        }

        var port = Text("Port") is null ? usualPort : ushort.TryParse(Text("Port"), out var given) && given > 0 ? given : throw Wrong("Port", "from 1 to 65535");
        var from = AddressesIn(Text("From")) is [var sender] ? sender : throw Wrong("From", "one address, such as disdronet@example.org");
        return new EmailSettings(host, port, security, from, AddressesIn(Text("To")) ?? throw Wrong("To", "addresses with commas between them"))
        {
            Credentials = Text("UserName") is { } user ? new NetworkCredential(user, configuration["Email:Password"]) : null,
            DashboardUrl = Text("DashboardUrl") is not { } url ? null
                : Uri.TryCreate($"{url.TrimEnd('/')}/", UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https" ? uri
                : throw Wrong("DashboardUrl", "an address such as https://rain.example.org"),
        };
    }

    // One by one, since the parser of lists passes over an address that it cannot read.
    private static List<MailboxAddress>? AddressesIn(string? list)
    {
        var parts = (list ?? "").Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var read = parts.Select(part => MailboxAddress.TryParse(WholeAddresses, part, out var address) ? address : null).OfType<MailboxAddress>().ToList();
        return read.Count > 0 && read.Count == parts.Length ? read : null;
    }
}
