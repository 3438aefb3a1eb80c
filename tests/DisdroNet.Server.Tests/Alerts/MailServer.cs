using System.Buffers;
using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.ComponentModel;
using SmtpServer.Mail;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace DisdroNet.Server.Tests.Alerts;

/// <summary>An SMTP server on loopback that wants a password, and keeps what it is sent. It knows no address that starts with "gone".</summary>
public sealed class MailServer : IMessageStore, IUserAuthenticator, IMailboxFilter, IAsyncDisposable
{
    public const string Password = "the mail server's password";

    private readonly CancellationTokenSource stopping = new();
    private readonly int port = FreePort();
    private readonly Task running;
    private int refusals;

    /// <param name="offersTls">Whether it has STARTTLS, with a certificate of its own making.</param>
    public MailServer(bool offersTls)
    {
        var options = new SmtpServerOptionsBuilder().ServerName("localhost").Endpoint(endpoint =>
        {
            endpoint.Endpoint(new IPEndPoint(IPAddress.Loopback, port)).AuthenticationRequired().AllowUnsecureAuthentication(!offersTls);
            _ = offersTls ? endpoint.Certificate(Certificate) : null;
        });
        var services = new ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IUserAuthenticator)this);
        services.Add((IMailboxFilter)this);
        running = new SmtpServer.SmtpServer(options.Build(), services).StartAsync(stopping.Token);
    }

    public static X509Certificate2 Certificate { get; } = SelfSigned();

    public ConcurrentQueue<(MimeMessage Message, string[] Recipients)> Received { get; } = [];

    public Dictionary<string, string> Settings => new()
    {
        ["Email__Host"] = "127.0.0.1",
        ["Email__Port"] = $"{port}",
        ["Email__UserName"] = "disdronet",
        ["Email__Password"] = Password,
        ["Email__From"] = "DisdroNet <disdronet@example.org>",
        ["Email__To"] = "ada@example.org; gone@example.org, bo@example.org",
        ["Email__DashboardUrl"] = "https://rain.example.org",
    };

    /// <summary>Makes it refuse the next message, as a busy server does.</summary>
    public void RefuseOnce() => Interlocked.Exchange(ref refusals, 1);

    public async Task<SmtpResponse> SaveAsync(ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
    {
        if (Interlocked.Exchange(ref refusals, 0) > 0)
        {
            return new SmtpResponse(SmtpReplyCode.Aborted, "Try again later");
        }

        Received.Enqueue((await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken), [.. transaction.To.Select(to => to.User)]));
        return SmtpResponse.Ok;
    }

    public Task<bool> AuthenticateAsync(ISessionContext context, string user, string password, CancellationToken cancellationToken) =>
        Task.FromResult(password == Password);

    public Task<bool> CanAcceptFromAsync(ISessionContext context, IMailbox from, int size, CancellationToken cancellationToken) => Task.FromResult(true);

    public Task<bool> CanDeliverToAsync(ISessionContext context, IMailbox to, IMailbox from, CancellationToken cancellationToken) =>
        Task.FromResult(!to.User.StartsWith("gone", StringComparison.Ordinal));

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        stopping.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }
}
