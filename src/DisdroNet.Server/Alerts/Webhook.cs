using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using Microsoft.AspNetCore.DataProtection;

namespace DisdroNet.Server.Alerts;

/// <summary>Where alerts are posted. There is one at most.</summary>
[Table("webhooks")]
internal sealed class Webhook
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public int Id { get; init; } = 1;

    /// <summary>The scheme, host and port. Nothing more is ever shown or logged, since many services put their secret in the path.</summary>
    public required string Origin { get; init; }

    /// <summary>The <see cref="WebhookCredentials"/>, encrypted.</summary>
    public required string Credentials { get; init; }

    public DateTime? LastCallAt { get; init; }

    /// <summary>Null where the last call worked.</summary>
    public string? LastError { get; init; }
}

internal sealed record WebhookCredentials(Uri Url, string Secret)
{
    public static WebhookCredentials Unprotect(IDataProtectionProvider protection, string text) =>
        JsonSerializer.Deserialize<WebhookCredentials>(protection.CreateProtector(nameof(Webhook)).Unprotect(text))!;

    public string Protect(IDataProtectionProvider protection) => protection.CreateProtector(nameof(Webhook)).Protect(JsonSerializer.Serialize(this));
}
