using System.Security.Cryptography;
using DisdroNet.Core;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Access;

/// <summary>The link that creates the first administrator. It works on every node, for a day, and only while there is no administrator.</summary>
internal sealed class FirstAdministrator(IDataProtectionProvider protection, IServiceScopeFactory scopes, TimeProvider clock)
{
    public const string Path = "/setup";

    private readonly ITimeLimitedDataProtector protector = protection.CreateProtector(nameof(FirstAdministrator)).ToTimeLimitedDataProtector();

    /// <returns>The link's path and query; null once there is an administrator.</returns>
    public async Task<string?> InvitationAsync()
    {
        await using var scope = scopes.CreateAsyncScope();
        var exists = await ExistsAsync(scope.ServiceProvider.GetRequiredService<NetworkDb>());
        return exists ? null : $"{Path}?token={protector.Protect("", TimeSpan.FromDays(1))}";
    }

    public async Task<bool> IsOpenAsync(string? token) => IsGenuine(token) && await InvitationAsync() is not null;

    public async Task<User> CreateAsync(string? token, string userName, string password)
    {
        await using var scope = scopes.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<NetworkDb>();
        await using var transaction = await db.Database.BeginTransactionAsync();
        await db.LockAsync("administrators", CancellationToken.None);
        if (!IsGenuine(token) || await ExistsAsync(db))
        {
            throw new BadInputException("This link has been used or has expired.");
        }

        var user = new User { UserName = userName.Trim(), Role = Role.Administrator };
        db.Record(Callers.Named(user.UserName, user.Role), clock, null, "Became the first administrator.");
        (await scope.ServiceProvider.GetRequiredService<UserManager<User>>().CreateAsync(user, password)).ThrowIfFailed();
        await transaction.CommitAsync();
        return user;
    }

    private static Task<bool> ExistsAsync(NetworkDb db) => db.Users.AnyAsync(user => user.Role == Role.Administrator);

    private bool IsGenuine(string? token)
    {
        try
        {
            return token is not null && protector.Unprotect(token).Length == 0;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }
}
