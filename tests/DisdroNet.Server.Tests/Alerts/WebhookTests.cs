using System.Security.Cryptography;
using System.Text;
using static System.Net.Http.HttpMethod;

namespace DisdroNet.Server.Tests.Alerts;

/// <summary>On a server of their own, since a webhook and an email hear of every station.</summary>
public sealed class WebhookTests(WebhookTests.TwoWorkers nodes) : IClassFixture<WebhookTests.TwoWorkers>
{
    private const string SecretPath = "/hooks/a-token-in-the-path";

    [Fact]
    public async Task Two_workers_post_and_mail_each_alert_once_signed_and_again_only_after_a_failure()
    {
        await using var receiver = await WebhookReceiver.StartAsync(call => call == 1 ? 500 : 204);
        var secret = await SetAsync(receiver);
        var stations = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => RemoteStation.AddAsync(nodes.Server, Operating.Plain with { Name = "<b>Dach</b> é" })));
        nodes.Mail.RefuseOnce();

        await Task.WhenAll(stations.Select(station => station.FallSilentAsync()));
        await receiver.WaitForAsync(stations.Length + 1);
        await MailedAsync("Nothing has come since", stations.Length);
        await Task.WhenAll(stations.Select(station => station.CallHomeAsync()));
        await receiver.WaitForAsync(2 * stations.Length + 1);
        var mailed = await MailedAsync("and resolved", stations.Length);

        Assert.Equal(stations.SelectMany(station => new[] { station.Id, station.Id }).Order(), mailed.Select(alert => alert.Split("https://rain.example.org/stations/")[1]).Order());
        Assert.All(mailed, alert => Assert.StartsWith("<b>Dach</b> é (", alert, StringComparison.Ordinal));
        Assert.Equal(
            stations.SelectMany(station => new[] { $"{station.Id} raised", $"{station.Id} resolved" }).Order(),
            receiver.Calls.Skip(1).Select(call => $"{call.Message["alert"]!["stationId"]} {call.Message["event"]}").Order());
        Assert.Equal(stations.Length, (int)(await nodes.Server.ReadAsync("/alerts?state=all"))["total"]!);
        Assert.All(receiver.Calls, call => Assert.Equal(
            $"sha256={Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes($"{call.Timestamp}.{call.Body}")))}",
            call.Signature));

        var shown = string.Concat(
            nodes.Server.Output, nodes.Worker.Output, await nodes.Server.ReadAsync("/webhook"), await nodes.Server.ReadAsync("/changes"));
        Assert.All([secret, SecretPath, MailServer.Password], hidden => Assert.DoesNotContain(hidden, shown, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_message_names_its_sender_and_has_its_text_where_Slack_and_Discord_look()
    {
        await using var receiver = await WebhookReceiver.StartAsync(_ => 204);
        await SetAsync(receiver);

        (await nodes.Server.ChangeAsync(Post, "/webhook/test")).EnsureSuccessStatusCode();

        var call = Assert.Single(receiver.Calls);
        Assert.Matches(@"^DisdroNet/\d+\.\d+\.\d+$", call.UserAgent);
        Assert.All(["text", "content"], field => Assert.Equal("DisdroNet can reach this webhook.", (string?)call.Message[field]));
    }

    [Fact]
    public async Task A_redirect_is_a_failure_and_is_not_followed()
    {
        await using var receiver = await WebhookReceiver.StartAsync(_ => 307);
        await SetAsync(receiver);

        var outcome = await (await nodes.Server.ChangeAsync(Post, "/webhook/test")).JsonAsync();

        Assert.Contains("redirects are not followed", (string)outcome["lastError"]!, StringComparison.Ordinal);
        Assert.Equal(SecretPath, Assert.Single(receiver.Calls).Path);
        (await nodes.Server.ChangeAsync(Delete, "/webhook")).EnsureSuccessStatusCode();
        Assert.Equal("No webhook is set.", await nodes.Server.ChangeAsync(Get, "/webhook").RefusalAsync(HttpStatusCode.NotFound));
    }

    [Fact]
    public async Task A_test_is_mailed_over_TLS_to_the_addresses_that_exist()
    {
        var outcome = await (await nodes.Server.ChangeAsync(Post, "/email/test")).JsonAsync();

        Assert.Equal((true, "The mail server refused gone@example.org (550)."), ((bool)outcome["isSent"]!, (string)outcome["error"]!));
        Assert.Equal(["ada", "bo"], nodes.Mail.Received.Single(mail => mail.Message.Subject == "[DisdroNet] A test").Recipients);
        Assert.Equal("disdronet@example.org", (string)(await nodes.Server.ReadAsync("/email"))["from"]!);
    }

    /// <returns>The text of each alert that has been mailed, once so many hold these words.</returns>
    private Task<List<string>> MailedAsync(string words, int count) => Eventually.ReadAsync(
        () => Task.FromResult(nodes.Mail.Received.Where(mail => mail.Message.Subject != "[DisdroNet] A test")
            .SelectMany(mail => mail.Message.TextBody!.ReplaceLineEndings("\n").Split("\n\n", StringSplitOptions.TrimEntries)).ToList()),
        alerts => alerts.Count(alert => alert.Contains(words, StringComparison.Ordinal)) >= count);

    private async Task<string> SetAsync(WebhookReceiver receiver) =>
        (string)(await (await nodes.Server.ChangeAsync(Put, "/webhook", new { url = receiver.Address + SecretPath })).JsonAsync())["secret"]!;

    public sealed class TwoWorkers : IAsyncLifetime
    {
        private readonly ScratchFolder data = new();

        public MailServer Mail { get; } = new(offersTls: true);

        public ServerProcess Server { get; private set; } = null!;

        public ServerProcess Worker { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            var mail = new Dictionary<string, string>(Mail.Settings) { ["SSL_CERT_FILE"] = data.Write("mail.pem", MailServer.Certificate.ExportCertificatePem()) };
            Server = await ServerProcess.StartAsync(new ServerSettings(data.FullName) { Environment = mail });
            Worker = await ServerProcess.StartAsync(new ServerSettings(data.FullName)
            {
                Arguments = ["--role", "worker"],
                Environment = new Dictionary<string, string>(mail) { ["ConnectionStrings__DisdroNet"] = Server.ConnectionString },
            });
        }

        public async ValueTask DisposeAsync()
        {
            foreach (var node in new[] { Worker, Server }.OfType<ServerProcess>())
            {
                await node.DisposeAsync();
            }

            await Mail.DisposeAsync();
            data.Dispose();
        }
    }
}
