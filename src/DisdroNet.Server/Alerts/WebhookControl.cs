using System.Net;
using System.Net.Sockets;
using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <param name="LastError">Null where the last call worked.</param>
internal sealed record WebhookReply(string Origin, DateTime? LastCallAt, string? LastError);

/// <param name="Secret">The key of the signatures. It is shown this once.</param>
internal sealed record IssuedWebhook(string Origin, string Secret);

/// <summary>What an administrator can do about the webhook.</summary>
internal sealed class WebhookControl(IDbContextFactory<NetworkDb> databases, IDataProtectionProvider protection, WebhookSender sender, TimeProvider clock)
{
    private const string SecretPrefix = "dnw_";

    public static RefusedException Unset() => RefusedException.NotFound("No webhook is set.");

    public async Task<WebhookReply?> FindAsync(ClaimsPrincipal actor)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync();
        return await db.Webhooks.Select(webhook => new WebhookReply(webhook.Origin, webhook.LastCallAt, webhook.LastError)).SingleOrDefaultAsync();
    }

    public async Task<IssuedWebhook> SetAsync(ClaimsPrincipal actor, string url)
    {
        actor.DemandAdministrator();
        var credentials = new WebhookCredentials(WebhookTarget.Parse(url), Access.Secret.New(SecretPrefix));
        WebhookTarget.Check(await ResolveAsync(credentials.Url));
        var webhook = new Webhook { Origin = credentials.Url.GetLeftPart(UriPartial.Authority), Credentials = credentials.Protect(protection) };
        await ReplaceAsync(actor, webhook, $"Set the webhook to {webhook.Origin}.");
        return new IssuedWebhook(webhook.Origin, credentials.Secret);
    }

    public async Task RemoveAsync(ClaimsPrincipal actor)
    {
        if (await FindAsync(actor) is { } webhook)
        {
            await ReplaceAsync(actor, null, $"Removed the webhook to {webhook.Origin}.");
        }
    }

    public async Task<WebhookReply> TestAsync(ClaimsPrincipal actor)
    {
        actor.DemandAdministrator();
        await sender.SendAsync(new WebhookMessage("test", "DisdroNet can reach this webhook.", null), CancellationToken.None);
        return await FindAsync(actor) ?? throw Unset();
    }

    // A name that does not resolve now may do so later, and every connection is checked again.
    private static async Task<IPAddress[]> ResolveAsync(Uri url)
    {
        try
        {
            return await Dns.GetHostAddressesAsync(url.IdnHost);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }

    private async Task ReplaceAsync(ClaimsPrincipal actor, Webhook? webhook, string change)
    {
        await using var db = await databases.CreateDbContextAsync();
        await using var transaction = await db.Database.BeginTransactionAsync();
        await db.LockAsync("webhook", CancellationToken.None);
        await db.Webhooks.ExecuteDeleteAsync();
        db.Webhooks.AddRange(webhook is null ? [] : [webhook]);
        db.Record(actor, clock, null, change);
        await db.SaveChangesAsync();
        await transaction.CommitAsync();
    }
}
