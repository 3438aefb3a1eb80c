using System.Security.Claims;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Access;

/// <summary>The kinds of caller, as claims.</summary>
internal static class Callers
{
    public const string OnlyAdministrators = "Only an administrator may do this.";
    public const string OnlyMaintainers = "Only a technician or an administrator may do this.";

    private const string StationClaim = "station";
    private const string KeyClaim = "key";
    private const string TokenClaim = "token";

    /// <summary>A caller with no account: the holder of DISDRONET_ADMIN_TOKEN, or the demo and its visitors.</summary>
    public static ClaimsPrincipal Named(string name, Role role) => Of(new(ClaimTypes.Name, name), RoleClaim(role));

    public static ClaimsPrincipal Station(string id, byte[] keyHash) =>
        Of(new(ClaimTypes.Name, $"station {id}"), new(StationClaim, id), new(KeyClaim, Convert.ToHexString(keyHash)));

    public static ClaimsPrincipal HolderOf(AccessToken token) => Of(
        new(ClaimTypes.Name, token.User.UserName!), new(ClaimTypes.NameIdentifier, token.UserId), RoleClaim(token.User.Role), new(TokenClaim, $"{token.Id}"));

    public static Claim RoleClaim(Role role) => new(ClaimTypes.Role, role.ToString());

    public static bool IsAdministrator(this ClaimsPrincipal caller) => caller.IsInRole(nameof(Role.Administrator));

    public static bool MayMaintain(this ClaimsPrincipal caller) => caller.IsAdministrator() || caller.IsInRole(nameof(Role.Technician));

    /// <summary>For services that pages call, since no route's policy stands between a page's button and its handler.</summary>
    public static void DemandAdministrator(this ClaimsPrincipal caller) => Demand(caller.IsAdministrator(), OnlyAdministrators);

    public static void DemandMaintainer(this ClaimsPrincipal caller) => Demand(caller.MayMaintain(), OnlyMaintainers);

    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    public static string WithArticle(this Role role) => $"{(role == Role.Administrator ? "an" : "a")} {role.Name()}";

    /// <summary>Null unless the caller is a station.</summary>
    public static string? StationId(this ClaimsPrincipal caller) => caller.FindFirstValue(StationClaim);

    public static bool ShowedKey(this ClaimsPrincipal caller, byte[]? keyHash) => keyHash is not null && caller.HasClaim(KeyClaim, Convert.ToHexString(keyHash));

    /// <summary>Null for a caller with no account.</summary>
    public static string? UserId(this ClaimsPrincipal caller) => caller.FindFirstValue(ClaimTypes.NameIdentifier);

    /// <summary>Null unless the caller showed a user's token.</summary>
    public static string? TokenId(this ClaimsPrincipal caller) => caller.FindFirstValue(TokenClaim);

    private static void Demand(bool isAllowed, string refusal)
    {
        if (!isAllowed)
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, refusal);
        }
    }

    private static ClaimsPrincipal Of(params Claim[] claims) => new(new ClaimsIdentity(claims, BearerAuthentication.SchemeName));
}
