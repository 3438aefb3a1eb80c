using System.Globalization;
using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace DisdroNet.Server.Access;

/// <summary>A new token. The secret is shown this once.</summary>
internal sealed record IssuedToken(long Id, string Token);

internal sealed record TokenSummary(long Id, string Name, DateTime CreatedAt);

/// <summary>A user's own tokens.</summary>
internal sealed class Tokens(IDbContextFactory<NetworkDb> databases, IOptions<IdentityOptions> identity, TimeProvider clock)
{
    public const int LongestName = 100;
    public const int MostPerUser = 1000;

    public static Task<bool> StillHoldsAsync(NetworkDb db, string tokenId, CancellationToken cancellation = default)
    {
        var id = long.Parse(tokenId, CultureInfo.InvariantCulture);
        return db.AccessTokens.AnyAsync(token => token.Id == id, cancellation);
    }

    public async Task<IssuedToken> IssueAsync(ClaimsPrincipal user, string name)
    {
        if (name.Length > LongestName || name.Any(char.IsControl))
        {
            throw new BadInputException($"A token's name is one line of at most {LongestName} characters.");
        }

        var secret = Secret.New(Secret.TokenPrefix);
        var userId = user.UserId() ?? throw RefusedException.Conflict("Only a user with an account can have tokens.");
        var token = new AccessToken { UserId = userId, Name = name, Hash = Secret.HashOf(secret), CreatedAt = clock.GetUtcNow().UtcDateTime };
        await using var db = await databases.CreateDbContextAsync();
        await using var transaction = await db.Database.BeginTransactionAsync();
        await HoldAccountAsync(db, user, userId);
        if (await Of(db, user).CountAsync() >= MostPerUser)
        {
            throw RefusedException.Conflict($"You have {MostPerUser} tokens. Revoke some; a program should keep its token, and not sign in on each run.");
        }

        db.AccessTokens.Add(token);
        db.Record(user, clock, null, $"Created the token \"{name}\".");
        await db.SaveChangesAsync();
        await transaction.CommitAsync();
        return new IssuedToken(token.Id, secret);
    }

    public async Task<List<TokenSummary>> ListAsync(ClaimsPrincipal user)
    {
        await using var db = await databases.CreateDbContextAsync();
        return await Of(db, user).OrderBy(token => token.Id).Select(token => new TokenSummary(token.Id, token.Name, token.CreatedAt)).ToListAsync();
    }

    public async Task RevokeAsync(ClaimsPrincipal user, long id)
    {
        await using var db = await databases.CreateDbContextAsync();
        var token = await Of(db, user).FirstOrDefaultAsync(token => token.Id == id) ?? throw RefusedException.NotFound($"You have no token {id}.");
        db.AccessTokens.Remove(token);
        db.Record(user, clock, null, $"Revoked the token \"{token.Name}\".");
        await db.SaveAndPublishAsync(new AccessRevoked(token.UserId, $"{id}"));
    }

    // Checking a password takes a while. With the user's row locked, a reset either shows here, or waits and then revokes the new token too.
    private async Task HoldAccountAsync(NetworkDb db, ClaimsPrincipal user, string userId)
    {
        var accounts = await db.Users.FromSql($"SELECT * FROM users WHERE id = {userId} FOR NO KEY UPDATE").AsNoTracking().ToListAsync();
        var stillHolds = user.TokenId() is { } tokenId
            ? await StillHoldsAsync(db, tokenId)
            : accounts is [{ SecurityStamp: { } stamp }] && user.HasClaim(identity.Value.ClaimsIdentity.SecurityStampClaimType, stamp);
        if (!stillHolds)
        {
            throw new RefusedException(StatusCodes.Status401Unauthorized, "Your account has just been changed. Sign in again.");
        }
    }

    private static IQueryable<AccessToken> Of(NetworkDb db, ClaimsPrincipal user)
    {
        var userId = user.UserId();
        return db.AccessTokens.Where(token => token.UserId == userId);
    }
}
