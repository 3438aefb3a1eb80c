using System.Security.Claims;
using System.Security.Cryptography;
using System.Text.Encodings.Web;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace DisdroNet.Server.Access;

/// <summary>Checks a bearer secret against the database on every request, an upload's at its commit, so that revoking one takes effect at once.</summary>
internal sealed class BearerAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory loggers, UrlEncoder encoder, IConfiguration configuration, NetworkDb db, IUploadKeys keys)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, loggers, encoder)
{
    public const string SchemeName = "Bearer";

    /// <summary>The secret in the header, or in a hub's query, since a browser's WebSocket can send no header.</summary>
    public static string? SecretOf(HttpRequest request)
    {
        if (request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is [var scheme, var secret]
            && scheme.Equals(SchemeName, StringComparison.OrdinalIgnoreCase))
        {
            return secret;
        }

        return request.Path.StartsWithSegments("/hubs") ? (string?)request.Query["access_token"] : null;
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        SecretOf(Request) is { } secret && await IdentifyAsync(secret) is { } caller
            ? AuthenticateResult.Success(new AuthenticationTicket(caller, SchemeName))
            : AuthenticateResult.NoResult();

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = SchemeName;
        var detail = SecretOf(Request) is null ? "Send a key or token as 'Authorization: Bearer …'." : "This key or token is unknown or revoked.";
        return TypedResults.Problem(detail, statusCode: StatusCodes.Status401Unauthorized).ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        var policies = Context.GetEndpoint()?.Metadata.GetOrderedMetadata<IAuthorizeData>() ?? [];
        var detail = Context.User.StationId() is { } id ? $"This key only uploads the data of station {id}."
            : policies.Any(stated => stated.Policy is Policies.Maintain or Policies.Upload) ? Callers.OnlyMaintainers
            : Callers.OnlyAdministrators;
        return TypedResults.Problem(detail, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(Context);
    }

    private async Task<ClaimsPrincipal?> IdentifyAsync(string secret)
    {
        var hash = Secret.HashOf(secret);
        if (configuration["DISDRONET_ADMIN_TOKEN"] is { Length: > 0 } admin && CryptographicOperations.FixedTimeEquals(hash, Secret.HashOf(admin)))
        {
            return Callers.Named("admin token", Role.Administrator);
        }

        if (secret.StartsWith(Secret.UploadKeyPrefix, StringComparison.Ordinal))
        {
            return await keys.FindStationAsync(hash, Context) is { } id ? Callers.Station(id, hash) : null;
        }

        var token = await db.AccessTokens.AsNoTracking().Include(token => token.User).FirstOrDefaultAsync(token => token.Hash == hash);
        return token is null ? null : Callers.HolderOf(token);
    }
}
