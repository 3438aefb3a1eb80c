using System.Security.Cryptography;
using DisdroNet.Server.Access;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Users;

/// <summary><c>disdronet-server reset-password</c>. Whoever can run it has the database, and so every right already.</summary>
internal static class PasswordCommand
{
    // No letters that look alike. Twenty of these hold 99 bits.
    private const string Letters = "abcdefghjkmnpqrstuvwxyz23456789";
    private const int Length = 20;

    /// <summary>It makes the password up, so that none stands in a shell's history or a list of processes.</summary>
    public static Task ResetAsync(string dataFolder, string userName) => CommandDatabase.UseAsync(dataFolder, mayCreate: false, async connectionString =>
    {
        var services = new ServiceCollection().AddLogging().AddSingleton(TimeProvider.System).AddSingleton<Accounts>();
        services.AddStorage(connectionString);
        services.AddAccess();
        await using var provider = services.BuildServiceProvider();

        var (accounts, actor) = (provider.GetRequiredService<Accounts>(), Callers.Named("the server's command line", Role.Administrator));
        var users = await accounts.ListAsync(actor);
        var user = users.Find(user => user.UserName.Equals(userName.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new StartupException($"There is no user '{userName}'. {AdministratorsAmong(users)}");
        var password = RandomNumberGenerator.GetString(Letters, Length);
        await accounts.ResetPasswordAsync(actor, user.Id, password);
        await Console.Error.WriteLineAsync($"{user.UserName} is unlocked, and their tokens are revoked. Sign in with this password, and change it at /account:");
        Console.WriteLine(password);
    });

    private static string AdministratorsAmong(List<UserReply> users) => users.FindAll(user => user.Role == Role.Administrator) is [_, ..] found
        ? $"The administrators are: {string.Join(", ", found.Select(user => user.UserName))}."
        : "There is no administrator yet: start the server, and open the link that it prints.";
}
