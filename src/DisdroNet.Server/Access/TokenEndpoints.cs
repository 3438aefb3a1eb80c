using System.Security.Claims;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Identity;

namespace DisdroNet.Server.Access;

internal static class TokenEndpoints
{
    public static void MapTokens(this IEndpointRouteBuilder api)
    {
        var tokens = api.MapGroup("/tokens").WithTags("Access");
        tokens.MapPost("", SignInAsync).AllowAnonymous().WithSummary("Signs a program in: trades a user's password for a bearer token.");
        tokens.MapGet("", (ClaimsPrincipal user, Tokens own) => own.ListAsync(user)).RequireAuthorization(Policies.Read).WithSummary("Lists your tokens.");
        tokens.MapDelete("/{tokenId:long}", RevokeAsync).RequireAuthorization(Policies.Read).WithSummary("Revokes one of your tokens.")
            .Describing(("tokenId", "The token's id, from the list of your tokens."));
    }

    private static async Task<Created<IssuedToken>> SignInAsync(TokenRequest request, SignInManager<User> signIn, Tokens tokens, TimeProvider clock)
    {
        var user = await signIn.UserManager.FindByNameAsync(request.UserName);
        var result = user is null ? SignInResult.Failed : await signIn.CheckPasswordSignInAsync(user, request.Password, lockoutOnFailure: true);
        return result.Succeeded
            ? TypedResults.Created((string?)null, await tokens.IssueAsync(await signIn.CreateUserPrincipalAsync(user!), request.Name))
            : throw new RefusedException(result.IsLockedOut ? StatusCodes.Status429TooManyRequests : StatusCodes.Status401Unauthorized, result.Explanation())
            {
                RetryAfter = user?.LockoutEnd - clock.GetUtcNow(),
            };
    }

    private static async Task<NoContent> RevokeAsync(long tokenId, ClaimsPrincipal user, Tokens tokens)
    {
        await tokens.RevokeAsync(user, tokenId);
        return TypedResults.NoContent();
    }

    /// <param name="UserName">The user's name, in any case.</param>
    /// <param name="Password">Five wrong ones lock the account for five minutes.</param>
    /// <param name="Name">What the token is for, to recognise it by later.</param>
    internal sealed record TokenRequest(string UserName, string Password, string Name = "program");
}
