using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace DisdroNet.Server.Access;

/// <summary>
/// Counts wrong passwords in one statement. Identity saves the count with the user as it read them before hashing, and fails if another
/// sign-in has saved meanwhile: it would refuse a right password then, and count guesses that come together as one.
/// </summary>
internal sealed class CountingSignInManager(
    UserManager<User> users, IHttpContextAccessor contexts, IUserClaimsPrincipalFactory<User> claims, IOptions<IdentityOptions> options,
    ILogger<SignInManager<User>> log, IAuthenticationSchemeProvider schemes, IUserConfirmation<User> confirmation, NetworkDb db, TimeProvider clock)
    : SignInManager<User>(users, contexts, claims, options, log, schemes, confirmation)
{
    public override async Task<SignInResult> CheckPasswordSignInAsync(User user, string password, bool lockoutOnFailure)
    {
        if (await PreSignInCheck(user) is { } refusal)
        {
            return refusal;
        }

        var isRight = await UserManager.CheckPasswordAsync(user, password);
        var (now, most) = (clock.GetUtcNow(), Options.Lockout.MaxFailedAccessAttempts);
        var (own, end) = (db.Users.Where(row => row.Id == user.Id), now + Options.Lockout.DefaultLockoutTimeSpan);
        var unlocked = own.Where(row => row.LockoutEnd == null || row.LockoutEnd <= now);
        if (isRight && await unlocked.ExecuteUpdateAsync(set => set.SetProperty(row => row.AccessFailedCount, 0)) > 0)
        {
            return SignInResult.Success;
        }

        if (!isRight && lockoutOnFailure)
        {
            await unlocked.ExecuteUpdateAsync(set => set
                .SetProperty(row => row.LockoutEnd, row => row.AccessFailedCount + 1 >= most ? end : row.LockoutEnd)
                .SetProperty(row => row.AccessFailedCount, row => (row.AccessFailedCount + 1) % most));
        }

        // Once locked, a right guess and a wrong one get the same answer.
        user.LockoutEnd = await own.Select(row => row.LockoutEnd).FirstOrDefaultAsync();
        return user.LockoutEnd > now ? SignInResult.LockedOut : SignInResult.Failed;
    }
}
