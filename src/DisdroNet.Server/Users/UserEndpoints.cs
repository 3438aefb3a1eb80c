using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace DisdroNet.Server.Users;

internal static class UserEndpoints
{
    public static void MapUsers(this IEndpointRouteBuilder api)
    {
        var users = api.MapGroup("/users").WithTags("Access").RequireAuthorization(Policies.Administer)
            .Describing(("userId", "The user's id, from the list of users."));
        users.MapGet("", (ClaimsPrincipal actor, Accounts accounts) => accounts.ListAsync(actor)).WithSummary("Lists the users.");
        users.MapPost("", CreateAsync).WithSummary("Creates a user.");
        users.MapPut("/{userId}/role", SetRoleAsync).WithSummary("Changes a user's role, at once. The last administrator stays one.");
        users.MapPut("/{userId}/password", ResetPasswordAsync).WithSummary("Resets a user's password, and ends their sign-ins and tokens.");
        users.MapDelete("/{userId}", (string userId, ClaimsPrincipal actor, Accounts accounts) => DoneAsync(accounts.RemoveAsync(actor, userId)))
            .WithSummary("Removes a user with their tokens, unless it is the last administrator.");

        api.MapPut("/account/password", ChangeOwnPasswordAsync).WithTags("Access").RequireAuthorization(Policies.Read)
            .WithSummary("Changes your password, and signs your browsers out. Your tokens stay.");
    }

    private static async Task<Created<UserReply>> CreateAsync(NewUser request, ClaimsPrincipal actor, Accounts accounts) =>
        TypedResults.Created((string?)null, await accounts.CreateAsync(actor, request.UserName, request.Password, request.Role));

    private static Task<NoContent> SetRoleAsync(string userId, RoleRequest request, ClaimsPrincipal actor, Accounts accounts) =>
        DoneAsync(accounts.SetRoleAsync(actor, userId, request.Role));

    private static Task<NoContent> ResetPasswordAsync(string userId, PasswordReset request, ClaimsPrincipal actor, Accounts accounts) =>
        DoneAsync(accounts.ResetPasswordAsync(actor, userId, request.Password));

    private static Task<NoContent> ChangeOwnPasswordAsync(PasswordChange request, ClaimsPrincipal actor, Accounts accounts) =>
        DoneAsync(accounts.ChangeOwnPasswordAsync(actor, request.CurrentPassword, request.Password));

    private static async Task<NoContent> DoneAsync(Task change)
    {
        await change;
        return TypedResults.NoContent();
    }

    /// <param name="UserName">One line of up to 64 characters. Case does not tell names apart.</param>
    /// <param name="Password">At least 12 characters.</param>
    internal sealed record NewUser(string UserName, string Password, Role Role = Role.Reader);

    internal sealed record RoleRequest(Role Role);

    /// <param name="Password">At least 12 characters.</param>
    internal sealed record PasswordReset(string Password);

    /// <param name="CurrentPassword">The password until now.</param>
    /// <param name="Password">At least 12 characters.</param>
    internal sealed record PasswordChange(string CurrentPassword, string Password);
}
