using System.Net.Sockets;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Storage;

internal static class Database
{
    public static void AddStorage(this IServiceCollection services, string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString) { GssEncryptionMode = GssEncryptionMode.Disable };
        if (!connectionString.Contains("Pool Size", StringComparison.OrdinalIgnoreCase))
        {
            // Npgsql's default of 100 lets one node take every connection that PostgreSQL's default allows.
            settings.MaxPoolSize = 24;
        }

        services.AddSingleton(_ => new NpgsqlDataSourceBuilder(settings.ConnectionString) { Name = "disdronet" }.Build());
        services.AddPooledDbContextFactory<NetworkDb>((provider, options) => Configure(options, provider.GetRequiredService<NpgsqlDataSource>()));
        services.AddScoped(provider => provider.GetRequiredService<IDbContextFactory<NetworkDb>>().CreateDbContext());
    }

    public static DbContextOptionsBuilder Configure(DbContextOptionsBuilder options, NpgsqlDataSource source) =>
        options.UseNpgsql(source).UseSnakeCaseNamingConvention();

    /// <summary>Whether a failure means that the database is down, full or overloaded, so that the same request may work later.</summary>
    public static bool IsAway(Exception? error) => error switch
    {
        null => false,
        PostgresException refusal => refusal.IsTransient,
        NpgsqlException or SocketException => true,
        _ => IsAway(error.InnerException),
    };

    public static bool IsDuplicateKey(this DbUpdateException error) =>
        error.InnerException is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    /// <summary>Waits until no other transaction, on any node, holds this name, and holds it until the current one ends.</summary>
    public static Task LockAsync(this NetworkDb db, string name, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock(hashtextextended({name}, 0))", cancellation);
}
