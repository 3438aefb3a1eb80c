using System.Net.Http.Json;

namespace DisdroNet.Server.Tests.Access;

public sealed class SignInTests(SharedServer shared)
{
    [Theory]
    [InlineData("/healthz", HttpStatusCode.OK)]
    [InlineData("/sign-in", HttpStatusCode.OK)]
    [InlineData("/swagger/index.html", HttpStatusCode.OK)]
    [InlineData("/swagger/v1/swagger.json", HttpStatusCode.OK)]
    [InlineData("/api/v1/stations", HttpStatusCode.Unauthorized)]
    [InlineData("/", HttpStatusCode.Redirect)]
    public async Task Without_credentials_only_health_sign_in_and_the_description_are_open(string path, HttpStatusCode expected)
    {
        using var nobody = (await shared.GetAsync()).Client(null);

        Assert.Equal(expected, (await nobody.GetAsync(path)).StatusCode);
    }

    [Fact]
    public async Task A_key_uploads_for_its_own_station_and_does_nothing_else()
    {
        var (own, other) = (await shared.AddStationAsync(), await shared.AddStationAsync());
        using var client = own.Server.Client(own.Key);

        Assert.Equal(HttpStatusCode.Forbidden, (await (other with { Key = own.Key }).PostAsync("tips", new StringContent("time\n"))).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await (own with { Key = own.Key + "x" }).PostAsync("tips", new StringContent("time\n"))).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync(own.Path)).StatusCode);
        Assert.False(await shared.QueryAsync<bool>("SELECT bool_or(strpos(stations::text, $1) > 0) FROM stations", own.Key));
    }

    [Fact]
    public async Task The_link_for_the_first_administrator_works_once()
    {
        var server = await shared.GetAsync();
        using var latecomer = server.Client(null);

        Assert.Contains("has been used", await latecomer.GetStringAsync(server.SetupPath), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("/stations/a", "/stations/a")]
    [InlineData("//elsewhere.example/", "/")]
    public async Task Signing_in_returns_only_to_our_own_pages(string asked, string expected)
    {
        var server = await shared.GetAsync();
        using var person = server.Client(null);

        var reply = await Forms.SubmitAsync(person, $"/sign-in?returnUrl={Uri.EscapeDataString(asked)}", SharedServer.AdminName, SharedServer.Password);

        Assert.Equal(new Uri(server.Address, expected), new Uri(server.Address, reply.Headers.Location!));
    }

    [Fact]
    public async Task A_cookie_reads_the_api_and_cannot_change_anything_there()
    {
        using var person = (await shared.GetAsync()).Client(null);
        await Forms.SubmitAsync(person, "/sign-in", SharedServer.AdminName, SharedServer.Password);

        Assert.Equal(HttpStatusCode.OK, (await person.GetAsync("/api/v1/stations")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await person.PostAsJsonAsync("/api/v1/stations", new { id = "a", sensor = new { areaCm2 = 50 } })).StatusCode);
    }

    [Fact]
    public async Task A_wrong_password_gets_no_token()
    {
        using var nobody = (await shared.GetAsync()).Client(null);

        var reply = await nobody.PostAsJsonAsync("/api/v1/tokens", new { userName = SharedServer.AdminName, password = "not the password" });

        Assert.Equal(HttpStatusCode.Unauthorized, reply.StatusCode);
    }

    [Fact]
    public async Task Right_passwords_that_come_together_all_work_and_wrong_ones_all_count()
    {
        var server = await shared.GetAsync();
        var (_, userName) = await server.AddUserAsync("reader");
        using var nobody = server.Client(null);
        Task<HttpStatusCode[]> TryAsync(int times, string password) => Task.WhenAll(
            Enumerable.Range(0, times).Select(async _ => (await nobody.PostAsJsonAsync("/api/v1/tokens", new { userName, password })).StatusCode));

        // Each right one now has a count to reset.
        await TryAsync(1, "not the password");
        Assert.All(await TryAsync(3, SharedServer.Password), status => Assert.Equal(HttpStatusCode.Created, status));

        await TryAsync(5, "not the password");
        Assert.Equal([HttpStatusCode.TooManyRequests], await TryAsync(1, SharedServer.Password));
    }

    [Fact]
    public async Task Revoking_a_token_cuts_its_open_connection()
    {
        var server = await shared.GetAsync();
        var (id, token) = await shared.SignInProgramAsync();
        var closed = new TaskCompletionSource();
        using var program = server.Client(token);
        await using var hub = Hubs.To(server, token);
        hub.Closed += _ => Task.FromResult(closed.TrySetResult());
        await hub.StartAsync();

        Assert.Equal(HttpStatusCode.NoContent, (await program.DeleteAsync($"/api/v1/tokens/{id}")).StatusCode);

        await closed.Task.WaitAsync(Eventually.Patience);
        Assert.Equal(HttpStatusCode.Unauthorized, (await Assert.ThrowsAsync<HttpRequestException>(() => hub.StartAsync())).StatusCode);
    }
}
