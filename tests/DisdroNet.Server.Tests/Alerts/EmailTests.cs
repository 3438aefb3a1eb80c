using DisdroNet.Server.Alerts;
using Microsoft.Extensions.Configuration;

namespace DisdroNet.Server.Tests.Alerts;

/// <summary>The settings and the sender. An alert's whole way is in <see cref="WebhookTests"/>, whose nodes hear of every station.</summary>
public sealed class EmailTests
{
    [Theory]
    [InlineData(false, "Security=starttls", "does not support the STARTTLS")]
    [InlineData(true, "Security=starttls", "trusts the mail server's certificate")]
    [InlineData(false, "Security=none Password=mistaken", "refused Email:UserName or Email:Password")]
    [InlineData(false, "Security=none UserName=", "asks for Email:UserName")]
    [InlineData(false, "Security=none To=gone@example.org", "refused gone@example.org")]
    public async Task A_message_that_cannot_go_says_why(bool offersTls, string changes, string expected)
    {
        await using var server = new MailServer(offersTls);

        var outcome = await new EmailSender(Read(server.Settings, changes)).SendAsync("A test", "Text", CancellationToken.None);

        Assert.False(outcome.IsSent);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
        Assert.Empty(server.Received);
    }

    [Theory]
    [InlineData("Host=", "Email:Host is not set")]
    [InlineData("Host=smtp.example.org:587", "Email:Host is 'smtp.example.org:587'")]
    [InlineData("Port=70000", "Email:Port")]
    [InlineData("Security=ssl", "starttls, tls or none")]
    [InlineData("Security=none UserName=ada", "as plain text")]
    [InlineData("From=", "Email:From is not set")]
    [InlineData("To=ada@example.org,bo", "Email:To")]
    [InlineData("DashboardUrl=rain.example.org", "Email:DashboardUrl")]
    public void A_wrong_setting_is_named_at_the_start(string changes, string expected) =>
        Assert.Contains(expected, Assert.Throws<StartupException>(() => Read(Least(), changes)).Message, StringComparison.Ordinal);

    [Fact]
    public void The_port_and_the_security_follow_each_other_and_empty_settings_mean_no_email()
    {
        Assert.Equal((587, 465), (Read(Least(), "")!.Port, Read(Least(), "Security=TLS")!.Port));
        Assert.Equal(MailKit.Security.SecureSocketOptions.SslOnConnect, Read(Least(), "Port=465")!.Security);
        Assert.Null(Read(Least(), "Host= To="));
    }

    private static Dictionary<string, string> Least() =>
        new() { ["Email__Host"] = "smtp.example.org", ["Email__From"] = "disdronet@example.org", ["Email__To"] = "ada@example.org" };

    private static EmailSettings? Read(Dictionary<string, string> settings, string changes)
    {
        foreach (var change in changes.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(change => change.Split('=')))
        {
            settings[$"Email__{change[0]}"] = change[1];
        }

        return EmailSettings.Read(new ConfigurationBuilder()
            .AddInMemoryCollection(settings.ToDictionary(setting => setting.Key.Replace("__", ":", StringComparison.Ordinal), string? (setting) => setting.Value)).Build());
    }
}
