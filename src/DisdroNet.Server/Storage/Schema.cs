using DisdroNet.Server.Hosting;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Npgsql;

namespace DisdroNet.Server.Storage;

internal static class Schema
{
    /// <summary>Brings our tables and Hangfire's up to date. Nodes that start together take turns.</summary>
    public static async Task UpgradeAsync(IServiceProvider services)
    {
        var databases = services.GetRequiredService<IDbContextFactory<NetworkDb>>();
        try
        {
            await using var guard = await databases.CreateDbContextAsync();
            guard.Database.SetCommandTimeout(0);
            await using var turn = await guard.Database.BeginTransactionAsync();
            await guard.LockAsync("schema", CancellationToken.None);

            await using var db = await databases.CreateDbContextAsync();
            if ((await db.Database.GetAppliedMigrationsAsync()).Except(db.Database.GetMigrations()).FirstOrDefault() is { } unknown)
            {
                throw new StartupException($"A newer release has upgraded this database (migration {unknown}). Run that release.");
            }

            await db.Database.MigrateAsync();

            // Hangfire installs its schema when its storage is first asked for.
            services.GetRequiredService<JobStorage>();
        }
        catch (Exception error) when (error is NpgsqlException || Database.IsAway(error))
        {
            throw new StartupException($"The database cannot be opened: {error.GetBaseException().Message}", error);
        }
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
