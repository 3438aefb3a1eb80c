using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Users;

/// <param name="Tokens">How many tokens the user's programs hold.</param>
internal sealed record UserReply(string Id, string UserName, Role Role, int Tokens);

/// <summary>Users and their roles. A change ends the user's sign-ins and cuts their open pages and connections, on every node.</summary>
internal sealed class Accounts(IServiceScopeFactory scopes, IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    private const int LongestName = 64;

    private delegate Task<string?> Change(NetworkDb db, UserManager<User> users, User user);

    public async Task<List<UserReply>> ListAsync(ClaimsPrincipal actor)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync();
        return await db.Users.OrderBy(user => user.NormalizedUserName)
            .Select(user => new UserReply(user.Id, user.UserName!, user.Role, db.Set<AccessToken>().Count(token => token.UserId == user.Id))).ToListAsync();
    }

    public async Task<UserReply> CreateAsync(ClaimsPrincipal actor, string userName, string password, Role role)
    {
        actor.DemandAdministrator();
        var name = userName.Trim();
        if (name.Length is 0 or > LongestName || name.Any(char.IsControl))
        {
            throw new BadInputException($"A user's name is one line of 1 to {LongestName} characters.");
        }

        await using var scope = scopes.CreateAsyncScope();
        var (db, users) = await BeginAsync(scope);
        var user = new User { UserName = name, Role = role };
        if (await users.FindByNameAsync(name) is not null)
        {
            throw RefusedException.Conflict($"There is already a user '{name}'.");
        }

        db.Record(actor, clock, null, $"Created the user \"{name}\" as {role.WithArticle()}.");
        (await users.CreateAsync(user, password)).ThrowIfFailed();
        await db.Database.CommitTransactionAsync();
        return new UserReply(user.Id, name, role, 0);
    }

    /// <summary>The user's tokens stay, and carry the new role.</summary>
    public Task SetRoleAsync(ClaimsPrincipal actor, string userId, Role role) => AdministerAsync(actor, userId, async (db, users, user) =>
    {
        if (user.Role == role)
        {
            return null;
        }

        await KeepAnAdministratorAsync(db, user);
        user.Role = role;
        (await users.UpdateSecurityStampAsync(user)).ThrowIfFailed();
        return $"Made \"{user.UserName}\" {role.WithArticle()}.";
    });

    /// <summary>Also ends the user's tokens, since whoever had the old password could have made some.</summary>
    public Task ResetPasswordAsync(ClaimsPrincipal actor, string userId, string password) => AdministerAsync(actor, userId, async (db, users, user) =>
    {
        (user.LockoutEnd, user.AccessFailedCount) = (null, 0);
        (await users.RemovePasswordAsync(user)).ThrowIfFailed();
        (await users.AddPasswordAsync(user, password)).ThrowIfFailed();
        await db.AccessTokens.Where(token => token.UserId == user.Id).ExecuteDeleteAsync();
        return $"Reset the password of \"{user.UserName}\", and revoked their tokens.";
    });

    /// <summary>The database deletes the user's tokens with them.</summary>
    public Task RemoveAsync(ClaimsPrincipal actor, string userId) => AdministerAsync(actor, userId, async (db, users, user) =>
    {
        await KeepAnAdministratorAsync(db, user);
        (await users.DeleteAsync(user)).ThrowIfFailed();
        return $"Removed the user \"{user.UserName}\".";
    });

    public async Task ChangeOwnPasswordAsync(ClaimsPrincipal actor, string current, string password)
    {
        var userId = actor.UserId() ?? throw RefusedException.Conflict("Only a user with an account has a password.");
        await DemandPasswordAsync(userId, current);
        await ChangeAsync(actor, userId, async (_, users, user) =>
        {
            (await users.ChangePasswordAsync(user, current, password)).ThrowIfFailed();
            return "Changed their own password.";
        });
    }

    private static RefusedException Unknown(string userId) => RefusedException.NotFound($"There is no user with the id '{userId}'.");

    private static async Task KeepAnAdministratorAsync(NetworkDb db, User leaving)
    {
        if (leaving.Role == Role.Administrator && !await db.Users.AnyAsync(user => user.Role == Role.Administrator && user.Id != leaving.Id))
        {
            throw RefusedException.Conflict($"'{leaving.UserName}' is the last administrator. Make someone else one first.");
        }
    }

    // One change at a time, or two administrators could each remove the other. The scope's end rolls back what is not committed.
    private static async Task<(NetworkDb Db, UserManager<User> Users)> BeginAsync(AsyncServiceScope scope)
    {
        var db = scope.ServiceProvider.GetRequiredService<NetworkDb>();
        await db.Database.BeginTransactionAsync();
        await db.LockAsync("administrators", CancellationToken.None);
        return (db, scope.ServiceProvider.GetRequiredService<UserManager<User>>());
    }

    // Outside the change's transaction, so that a wrong guess counts towards the lockout as it does at sign-in.
    private async Task DemandPasswordAsync(string userId, string password)
    {
        await using var scope = scopes.CreateAsyncScope();
        var signIn = scope.ServiceProvider.GetRequiredService<SignInManager<User>>();
        var user = await signIn.UserManager.FindByIdAsync(userId) ?? throw Unknown(userId);
        if (await signIn.CheckPasswordSignInAsync(user, password, lockoutOnFailure: true) is { Succeeded: false } result)
        {
            throw new BadInputException(result.IsLockedOut ? result.Explanation() : "The current password is wrong.");
        }
    }

    private Task AdministerAsync(ClaimsPrincipal actor, string userId, Change change)
    {
        actor.DemandAdministrator();
        return ChangeAsync(actor, userId, change);
    }

    /// <param name="change">Returns its entry for the audit trail, or null where it changed nothing.</param>
    private async Task ChangeAsync(ClaimsPrincipal actor, string userId, Change change)
    {
        await using var scope = scopes.CreateAsyncScope();
        var (db, users) = await BeginAsync(scope);
        if (await change(db, users, await users.FindByIdAsync(userId) ?? throw Unknown(userId)) is { } entry)
        {
            db.Record(actor, clock, null, entry);
            await db.SaveAndPublishAsync(new AccessRevoked(userId, TokenId: null));
        }
    }
}
