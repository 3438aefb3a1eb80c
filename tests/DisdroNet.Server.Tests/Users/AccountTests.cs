using System.Net.Http.Json;
using System.Text.RegularExpressions;
using static System.Net.Http.HttpMethod;

namespace DisdroNet.Server.Tests.Users;

public sealed partial class AccountTests(SharedServer shared)
{
    private const string NewPassword = "another long password";

    [Theory]
    [InlineData("PUT", "/role", HttpStatusCode.Forbidden)]
    [InlineData("PUT", "/password", HttpStatusCode.Unauthorized)]
    [InlineData("DELETE", "", HttpStatusCode.Unauthorized)]
    public async Task A_change_to_a_user_takes_effect_at_once_on_cookies_tokens_and_hub_connections(string method, string route, HttpStatusCode forToken)
    {
        var server = await shared.GetAsync();
        var (id, name) = await server.AddUserAsync("administrator");
        var (token, closed) = ((await shared.SignInProgramAsync(name)).Token, new TaskCompletionSource());
        using var program = server.Client(token);
        using var person = server.Client(null);
        await Forms.SubmitAsync(person, "/sign-in", name, SharedServer.Password);
        await using var hub = Hubs.To(server, token);
        hub.Closed += _ => Task.FromResult(closed.TrySetResult());
        await hub.StartAsync();
        (await person.GetAsync("/api/v1/users")).EnsureSuccessStatusCode();
        (await program.GetAsync("/api/v1/users")).EnsureSuccessStatusCode();

        (await server.ChangeAsync(Parse(method), $"/users/{id}{route}", new { role = "reader", password = NewPassword })).EnsureSuccessStatusCode();

        Assert.Equal(forToken, (await program.GetAsync("/api/v1/users")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await person.GetAsync("/api/v1/stations")).StatusCode);
        await closed.Task.WaitAsync(Eventually.Patience);
    }

    [Fact]
    public async Task A_reset_to_a_short_password_leaves_the_old_one()
    {
        var server = await shared.GetAsync();
        var (id, name) = await server.AddUserAsync("reader");

        var refusal = await server.ChangeAsync(Put, $"/users/{id}/password", new { password = "short" }).RefusalAsync(HttpStatusCode.BadRequest);

        Assert.Contains("12 characters", refusal, StringComparison.Ordinal);
        await shared.SignInProgramAsync(name);
    }

    [Fact]
    public async Task The_command_line_lets_a_locked_out_administrator_back_in_while_the_server_runs()
    {
        var server = await shared.GetAsync();
        var (id, userName) = await server.AddUserAsync("administrator");
        using HttpClient program = server.Client((await shared.SignInProgramAsync(userName)).Token), nobody = server.Client(null);
        await shared.QueryAsync<object>("UPDATE users SET lockout_end = now() + interval '1 hour' WHERE id = $1", id);
        var environment = new Dictionary<string, string> { ["ConnectionStrings__DisdroNet"] = "" };

        var unknown = await ChildProcess.RunAsync(ServerProcess.Program, ["reset-password", "no one", "--data-dir", server.Settings.DataFolder], environment);
        var reset = await ChildProcess.RunAsync(ServerProcess.Program, ["reset-password", userName.ToUpperInvariant(), "--data-dir", server.Settings.DataFolder], environment);

        Assert.Equal((1, 0), (unknown.ExitCode, reset.ExitCode));
        Assert.Contains(userName, unknown.Error, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.Created, (await nobody.PostAsJsonAsync("/api/v1/tokens", new { userName, password = reset.Output.Trim() })).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await program.GetAsync("/api/v1/users")).StatusCode);
        Assert.Contains("the server's command line", (await server.ReadAsync($"/changes?search={userName}")).Column("actor"));
    }

    [Fact]
    public async Task A_name_is_taken_in_any_case()
    {
        var request = new { userName = $" {SharedServer.AdminName.ToUpperInvariant()}", password = NewPassword };

        Assert.NotEmpty(await (await shared.GetAsync()).ChangeAsync(Post, "/users", request).RefusalAsync(HttpStatusCode.Conflict));
    }

    [Fact]
    public async Task Changing_your_own_password_takes_the_current_one()
    {
        var server = await shared.GetAsync();
        var (_, userName) = await server.AddUserAsync("reader");
        using var program = server.Client((await shared.SignInProgramAsync(userName)).Token);

        var guessed = await program.PutAsJsonAsync("/api/v1/account/password", new { currentPassword = "not the password", password = NewPassword });
        var known = await program.PutAsJsonAsync("/api/v1/account/password", new { currentPassword = SharedServer.Password, password = NewPassword });

        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.NoContent), (guessed.StatusCode, known.StatusCode));
        Assert.Equal(HttpStatusCode.Created, (await program.PostAsJsonAsync("/api/v1/tokens", new { userName, password = NewPassword })).StatusCode);
    }

    [Fact]
    public async Task The_jobs_dashboard_is_for_administrators_and_its_commands_need_its_own_page()
    {
        var server = await shared.GetAsync();
        using HttpClient admin = server.Client(null), reader = server.Client(null), nobody = server.Client(null);
        await Forms.SubmitAsync(admin, "/sign-in", SharedServer.AdminName, SharedServer.Password);
        await Forms.SubmitAsync(reader, "/sign-in", (await server.AddUserAsync("reader")).Name, SharedServer.Password);
        var token = CsrfToken().Match(await admin.GetStringAsync("/jobs")).Groups[1].Value;

        Assert.Equal(HttpStatusCode.Redirect, (await nobody.GetAsync("/jobs")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await reader.GetAsync("/jobs/servers")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await RequeueAsync()).StatusCode);
        admin.DefaultRequestHeaders.Add("RequestVerificationToken", token);
        Assert.Equal(HttpStatusCode.NoContent, (await RequeueAsync()).StatusCode);

        Task<HttpResponseMessage> RequeueAsync() => admin.PostAsync("/jobs/jobs/failed/requeue", new FormUrlEncodedContent([new("jobs[]", "999999999")]));
    }

    [GeneratedRegex("name=\"csrf-token\" content=\"([^\"]+)\"")]
    private static partial Regex CsrfToken();
}
