using System.Net.Sockets;
using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace DisdroNet.Server.Alerts;

/// <param name="Server">The mail server's name and port.</param>
internal sealed record EmailReply(string Server, string From, IReadOnlyList<string> To);

/// <param name="IsSent">Whether the mail server took the message for at least one address.</param>
/// <param name="Error">What went wrong; null where it took it for all.</param>
internal sealed record EmailOutcome(bool IsSent, string? Error);

/// <summary>Hands plain-text messages to the mail server.</summary>
/// <param name="settings">Null where no email is wanted.</param>
internal sealed class EmailSender(EmailSettings? settings)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public EmailSettings? Settings => settings;

    public static RefusedException Unset() => RefusedException.NotFound("No email is set up. Start the server with Email__Host, Email__From and Email__To.");

    public EmailReply? Describe() =>
        settings is null ? null : new($"{settings.Host}:{settings.Port}", settings.From.Address, [.. settings.To.Select(to => to.Address)]);

    public Task<EmailOutcome> TestAsync(ClaimsPrincipal actor)
    {
        actor.DemandAdministrator();
        return SendAsync("A test", "DisdroNet can send its alerts to this address.", CancellationToken.None);
    }

    public async Task<EmailOutcome> SendAsync(string subject, string text, CancellationToken cancellation)
    {
        var mail = settings ?? throw Unset();
        using var message = new MimeMessage([mail.From], mail.To, $"[DisdroNet] {subject}", new TextPart("plain") { Text = text });

        // So that no one's out-of-office reply comes back.
        message.Headers.Add("Auto-Submitted", "auto-generated");
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        using var client = new ForgivingClient();
        try
        {
            await client.ConnectAsync(mail.Host, mail.Port, mail.Security, deadline.Token);
            await (mail.Credentials is null ? Task.CompletedTask : client.AuthenticateAsync(mail.Credentials, deadline.Token));
            await client.SendAsync(message, deadline.Token);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && CauseOf(error) is { } cause)
        {
            return new EmailOutcome(false, $"{cause} {client.Refusals}".TrimEnd());
        }

        await client.DisconnectAsync(quit: true, deadline.Token);
        return new EmailOutcome(true, client.Refusals);
    }

    private static string? CauseOf(Exception error) => error switch
    {
        OperationCanceledException or TimeoutException => $"The mail server did not answer within {Patience.TotalSeconds} seconds.",
        AuthenticationException => "The mail server refused Email:UserName or Email:Password.",
        ServiceNotAuthenticatedException => "The mail server asks for Email:UserName and Email:Password.",
        SslHandshakeException => "TLS failed. Check Email:Port and Email:Security, and that this machine trusts the mail server's certificate.",
        NotSupportedException => $"{error.Message} Check Email:Security and Email:UserName.",
        SocketException or IOException or CommandException or ProtocolException => $"The mail server did not take the message: {error.Message}",
        _ => null,
    };

    // MailKit would give up at the first address that is refused, and one person's leaving would silence the alerts for all.
    private sealed class ForgivingClient : SmtpClient
    {
        public string? Refusals { get; private set; }

        protected override void OnRecipientNotAccepted(MimeMessage message, MailboxAddress mailbox, SmtpResponse response) =>
            Refusals = $"{Refusals} The mail server refused {mailbox.Address} ({(int)response.StatusCode}).".TrimStart();
    }
}
