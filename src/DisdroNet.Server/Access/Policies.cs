using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Authorization;

namespace DisdroNet.Server.Access;

/// <summary>Who may use a route or a page. Each states one of these, or that it is open.</summary>
internal static class Policies
{
    public const string Read = nameof(Read);
    public const string Administer = nameof(Administer);

    /// <summary>A technician or an administrator.</summary>
    public const string Maintain = nameof(Maintain);

    /// <summary>The station that the route's <c>id</c> names, a technician or an administrator.</summary>
    public const string Upload = nameof(Upload);

    public static void AddPolicies(this IServiceCollection services) => services.AddAuthorizationBuilder()
        .AddPolicy(Read, policy => policy.RequireRole(nameof(Role.Reader), nameof(Role.Technician), nameof(Role.Administrator)))
        .AddPolicy(Maintain, policy => policy.RequireAssertion(context => context.User.MayMaintain()))
        .AddPolicy(Administer, policy => policy.RequireRole(nameof(Role.Administrator)))
        .AddPolicy(Upload, policy => policy.RequireAssertion(context => context.User.MayMaintain() || IsOwnStation(context)))
        .AddFallbackPolicy("Unstated", policy => policy.RequireAssertion(IsAllowedWhereUnstated));

    private static bool IsOwnStation(AuthorizationHandlerContext context) =>
        context is { Resource: HttpContext http } && context.User.StationId() is { } id && id.Equals(http.GetRouteValue("id"));

    // A route that forgot its policy is closed to all but administrators. Where there is no route, the answer is a 404 or a 405.
    private static bool IsAllowedWhereUnstated(AuthorizationHandlerContext context) =>
        context.User.IsAdministrator() || (context is { Resource: HttpContext http } && http.GetEndpoint() is not RouteEndpoint);
}
