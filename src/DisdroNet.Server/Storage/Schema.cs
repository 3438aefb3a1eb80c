using Hangfire;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Npgsql;

namespace DisdroNet.Server.Storage;

internal static class Schema
{
    public const string LockName = "schema";

    /// <summary>Brings our tables and Hangfire's up to date. Nodes that start together take turns.</summary>
    public static async Task UpgradeAsync(IServiceProvider services)
    {
        var databases = services.GetRequiredService<IDbContextFactory<NetworkDb>>();
        try
        {
            await using var guard = await databases.CreateDbContextAsync();
            guard.Database.SetCommandTimeout(0);
            await using var turn = await guard.Database.BeginTransactionAsync();
            await guard.LockAsync(LockName, CancellationToken.None);

            await using var db = await databases.CreateDbContextAsync();
            db.Database.SetCommandTimeout(0);
            await VersionOfAsync(db);
            await db.Database.MigrateAsync();

            // Hangfire installs its schema when its storage is first asked for.
            services.GetRequiredService<JobStorage>();

            // Nodes that each made a first key at the same moment could not read each other's cookies.
            services.GetRequiredService<IDataProtectionProvider>().CreateProtector(nameof(Schema)).Protect("");
        }
        catch (Exception error) when (error is NpgsqlException || Database.IsAway(error))
        {
            throw new StartupException($"The database cannot be opened: {error.GetBaseException().Message}", error);
        }
    }

    /// <returns>The last migration that the database has had; null for an empty one.</returns>
    /// <exception cref="StartupException">This release does not know it.</exception>
    public static async Task<string?> VersionOfAsync(NetworkDb db)
    {
        var applied = (await db.Database.GetAppliedMigrationsAsync()).ToList();
        return applied.Except(db.Database.GetMigrations()).FirstOrDefault() is { } unknown
            ? throw new StartupException($"A newer release has upgraded this database (migration {unknown}). Run that release.")
            : applied.LastOrDefault();
    }

    /// <summary>Lets <c>dotnet ef</c> read the model without starting a server.</summary>
    internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<NetworkDb>
    {
        public NetworkDb CreateDbContext(string[] args)
        {
            var options = new DbContextOptionsBuilder<NetworkDb>();
            Database.Configure(options, NpgsqlDataSource.Create("Host=unused"));
            return new NetworkDb(options.Options);
        }
    }
}
