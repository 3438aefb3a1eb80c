using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace DisdroNet.Server.Tests.Access;

[Collection<OnStrictServer>]
public sealed class GuardTests(StrictServer strict)
{
    [Theory]
    [InlineData("/sign-in")]
    [InlineData("/dashboard.js")]
    [InlineData("/swagger/index.html")]
    [InlineData("/api/v1/stations/none")]
    [InlineData("/no-such-page")]
    public async Task Every_reply_has_the_security_headers(string path)
    {
        using var admin = strict.Server.Client();

        var headers = (await admin.GetAsync(path)).Headers;

        var policy = Assert.Single(headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'self';", policy, StringComparison.Ordinal);
        Assert.Contains("connect-src 'self' data: blob: https://*.tiles.invalid;", policy, StringComparison.Ordinal);
        Assert.Equal(["nosniff"], headers.GetValues("X-Content-Type-Options"));
        Assert.Equal(["DENY"], headers.GetValues("X-Frame-Options"));
    }

    [Theory]
    [InlineData("127.0.0.1", true)]
    [InlineData("127.1.2.3", true)]
    [InlineData("127.0.0.2", false)]
    public async Task Only_a_trusted_proxy_can_say_that_a_request_came_over_https(string proxy, bool isTrusted)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, ConnectCallback = ConnectAsync }) { BaseAddress = strict.Server.Address };
        client.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");

        var headers = (await client.GetAsync("/sign-in")).Headers;

        Assert.Equal(isTrusted, headers.Contains("Strict-Transport-Security"));
        Assert.Equal(isTrusted, Assert.Single(headers.GetValues("Set-Cookie")).Contains("; secure", StringComparison.Ordinal));

        async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(IPAddress.Parse(proxy), 0));
            await socket.ConnectAsync(IPAddress.Loopback, context.DnsEndPoint.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
    }

    [Fact]
    public async Task Behind_a_proxy_with_tls_the_sign_in_cookie_is_secure()
    {
        using var person = strict.ClientAt("127.4.0.1");

        // The client keeps a secure cookie to itself over plain HTTP, so the form's own cookie is fetched first.
        await person.GetAsync("/sign-in");
        person.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
        var reply = await Forms.SubmitAsync(person, "/sign-in", SharedServer.AdminName, SharedServer.Password);

        Assert.EndsWith("; secure; samesite=lax; httponly", reply.Headers.GetValues("Set-Cookie").Single(cookie => cookie.StartsWith("disdronet=", StringComparison.Ordinal)), StringComparison.Ordinal);
        Assert.Equal("https", reply.Headers.Location!.Scheme);
    }

    [Theory]
    [InlineData("/sign-in", "_handler=sign-in&UserName=operator&Password=a+long+enough+password")]
    [InlineData("/sign-out", "nothing=0")]
    [InlineData("/jobs/jobs/enqueued/delete", "jobs[]=1")]
    public async Task A_form_without_its_anti_forgery_token_is_refused(string path, string fields)
    {
        using var person = strict.ClientAt("127.4.0.2");
        await Forms.SubmitAsync(person, "/sign-in", SharedServer.AdminName, SharedServer.Password);

        var reply = await person.PostAsync(path, new StringContent(fields, null, "application/x-www-form-urlencoded"));

        Assert.Contains(reply.StatusCode, new[] { HttpStatusCode.BadRequest, HttpStatusCode.Forbidden });
    }

    [Theory]
    [InlineData("http://elsewhere.invalid", HttpStatusCode.Forbidden)]
    [InlineData("null", HttpStatusCode.Forbidden)]
    [InlineData("http://127.0.0.1", HttpStatusCode.OK)]
    public async Task Only_our_own_pages_may_open_the_hub_with_a_cookie(string origin, HttpStatusCode expected)
    {
        using var person = strict.ClientAt("127.4.0.3");
        await Forms.SubmitAsync(person, "/sign-in", SharedServer.AdminName, SharedServer.Password);
        person.DefaultRequestHeaders.Add("Origin", origin);

        Assert.Equal(expected, (await person.PostAsync("/hubs/network/negotiate", null)).StatusCode);
    }

    [Fact]
    public async Task The_log_is_json_and_holds_no_secret_even_at_its_most_talkative()
    {
        var (server, marker) = (strict.Server, $"{Guid.NewGuid()}");
        var station = await RemoteStation.AddAsync(server);
        using var client = strict.ClientAt("127.4.0.4");
        var signedIn = await Forms.SubmitAsync(client, "/sign-in", SharedServer.AdminName, SharedServer.Password);
        var cookie = signedIn.Headers.GetValues("Set-Cookie").Single(text => text.StartsWith("disdronet=", StringComparison.Ordinal)).Split('=', ';')[1];
        var issued = await client.PostAsJsonAsync("/api/v1/tokens", new { userName = SharedServer.AdminName, password = SharedServer.Password });
        var token = (string)(await issued.JsonAsync(HttpStatusCode.Created))["token"]!;
        await station.UploadAsync("tips", "time\n2025-06-01T00:00:00Z\n");
        await client.PostAsync($"/hubs/network/negotiate?access_token={token}", null);
        await client.GetAsync($"/{marker}");

        var output = await Eventually.ReadAsync(() => Task.FromResult(server.Output), text => text.Contains(marker, StringComparison.Ordinal));

        var log = output.Split('\n').Where(line => !line.StartsWith("Create the", StringComparison.Ordinal) && !line.StartsWith("DisdroNet is", StringComparison.Ordinal)).ToList();
        Assert.All(log, line => Assert.NotNull(JsonNode.Parse(line)!["Category"]));
        foreach (var secret in new[] { token, station.Key, cookie, SharedServer.Password, ServerProcess.AdminToken, server.SetupPath.Split('=')[1] })
        {
            Assert.DoesNotContain(log, line => line.Contains(secret, StringComparison.Ordinal));
        }
    }
}
