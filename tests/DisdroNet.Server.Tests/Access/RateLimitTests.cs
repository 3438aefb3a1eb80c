using System.Net.Http.Json;

namespace DisdroNet.Server.Tests.Access;

[Collection<OnStrictServer>]
public sealed class RateLimitTests(StrictServer strict)
{
    [Fact]
    public async Task A_key_past_its_rate_is_told_to_wait_and_other_keys_at_its_address_are_not()
    {
        var (eager, calm) = (await RemoteStation.AddAsync(strict.Server), await RemoteStation.AddAsync(strict.Server));
        using var client = strict.ClientAt("127.2.0.1", eager.Key);
        using var neighbour = strict.ClientAt("127.2.0.1", calm.Key);

        var wait = await ExhaustAsync(StrictServer.RequestsPerKey, "one key", () => client.GetAsync("/healthz/live"));

        Assert.Equal(HttpStatusCode.OK, (await neighbour.GetAsync("/healthz/live")).StatusCode);
        await Task.Delay(wait);
        await Eventually.ReadAsync(() => client.GetAsync("/healthz/live"), reply => reply.IsSuccessStatusCode);
    }

    [Fact]
    public async Task An_address_past_its_rate_is_told_to_wait_and_other_addresses_are_not()
    {
        using var client = strict.ClientAt("127.2.0.2");
        using var other = strict.ClientAt("127.2.0.3");

        await ExhaustAsync(StrictServer.RequestsPerAddress, "one address", () => client.GetAsync("/healthz/live"));

        Assert.Equal(HttpStatusCode.OK, (await other.GetAsync("/healthz/live")).StatusCode);
    }

    [Fact]
    public async Task Attempts_to_sign_in_are_limited_by_address_whatever_it_claims_to_the_proxy()
    {
        await ExhaustAsync(StrictServer.SignInsPerAddress, "sign in", async () =>
        {
            using var client = strict.ClientAt($"127.3.0.{Random.Shared.Next(1, 255)}, 127.2.0.4");
            return await client.PostAsJsonAsync("/api/v1/tokens", new { userName = $"{Guid.NewGuid()}", password = "a mistaken password" });
        });
    }

    [Fact]
    public async Task Five_wrong_passwords_lock_an_account_for_a_while()
    {
        using var admin = strict.Server.Client();
        await (await admin.PostAsJsonAsync("/api/v1/users", new { userName = "forgetful", password = SharedServer.Password })).JsonAsync(HttpStatusCode.Created);
        using var client = strict.ClientAt("127.2.0.5");
        for (var attempt = 0; attempt < 5; attempt++)
        {
            await client.PostAsJsonAsync("/api/v1/tokens", new { userName = "forgetful", password = "a mistaken password" });
        }

        var reply = await client.PostAsJsonAsync("/api/v1/tokens", new { userName = "forgetful", password = SharedServer.Password });

        Assert.Equal(HttpStatusCode.TooManyRequests, reply.StatusCode);
        Assert.InRange(reply.Headers.RetryAfter!.Delta!.Value.TotalMinutes, 1, 5);
    }

    /// <summary>Asks until it is refused, which must not be before the allowance is spent.</summary>
    /// <returns>The wait that the refusal asks for.</returns>
    private static async Task<TimeSpan> ExhaustAsync(int allowance, string cause, Func<Task<HttpResponseMessage>> send)
    {
        const int atOnce = 5;
        for (var sent = atOnce; sent < 10 * allowance; sent += atOnce)
        {
            var replies = await Task.WhenAll(Enumerable.Range(0, atOnce).Select(_ => send()));
            if (Array.Find(replies, reply => reply.StatusCode == HttpStatusCode.TooManyRequests) is { } refusal)
            {
                Assert.True(sent > allowance, $"Refused within {sent} requests.");
                var wait = refusal.Headers.RetryAfter!.Delta!.Value;
                Assert.Contains(cause, (string)(await refusal.JsonAsync(HttpStatusCode.TooManyRequests))["detail"]!, StringComparison.Ordinal);
                return wait;
            }
        }

        throw new InvalidOperationException("No request was refused.");
    }
}
