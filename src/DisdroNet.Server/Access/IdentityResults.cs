using DisdroNet.Core;
using Microsoft.AspNetCore.Identity;

namespace DisdroNet.Server.Access;

internal static class IdentityResults
{
    public static void ThrowIfFailed(this IdentityResult result)
    {
        if (!result.Succeeded)
        {
            throw new BadInputException(string.Join(' ', result.Errors.Select(error => error.Description)));
        }
    }

    /// <summary>Why a sign-in failed. It does not say which of the name and the password was wrong.</summary>
    public static string Explanation(this SignInResult result) =>
        result.IsLockedOut ? "Too many failed attempts. Try again in five minutes." : "The name or the password is wrong.";
}
