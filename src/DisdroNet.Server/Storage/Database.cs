using System.Net.Sockets;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Storage;

internal static class Database
{
    /// <summary>The key of the pool that Hangfire has to itself, so that neither it nor the requests can starve the other.</summary>
    public const string JobPool = "jobs";

    // Npgsql's default of 100 lets one node take every connection that PostgreSQL's default allows.
    private const int PoolSize = 20;
    private const int JobPoolSize = 12;

    // A node whose machine dies closes no connection, and its locks would stand for the two hours that TCP waits by default.
    private const string NoticeDeadNodes =
        "('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3'), ('tcp_user_timeout', '30000')";

    // A job that a crash loses is enqueued again from its pending row, so Hangfire's many commits need not wait for the disk.
    private const string CommitWithoutWaiting = "('synchronous_commit', 'off')";

    public static void AddStorage(this IServiceCollection services, string connectionString)
    {
        var (main, jobs) = (SettingsOf(connectionString), SettingsOf(connectionString));
        (jobs.MaxPoolSize, jobs.MinPoolSize) = (JobPoolSize, 0);

        services.AddSingleton(_ => SourceOf(main));
        services.AddKeyedSingleton(JobPool, (_, _) => SourceOf(jobs, JobPool, $"{NoticeDeadNodes}, {CommitWithoutWaiting}"));
        services.AddPooledDbContextFactory<NetworkDb>((provider, options) => Configure(options, provider.GetRequiredService<NpgsqlDataSource>()));
        services.AddScoped(provider => provider.GetRequiredService<IDbContextFactory<NetworkDb>>().CreateDbContext());
    }

    /// <summary>The operator's connection string, with our defaults for what it leaves unsaid.</summary>
    public static NpgsqlConnectionStringBuilder SettingsOf(string connectionString)
    {
        NpgsqlConnectionStringBuilder settings = new()
        {
            GssEncryptionMode = GssEncryptionMode.Disable,
            ApplicationName = "disdronet",
            MaxPoolSize = PoolSize,
            ConnectionIdleLifetime = 60,

            // Planning costs more than running most of our statements, and no statement leaves state in its session.
            MaxAutoPrepare = 100,
            AutoPrepareMinUsages = 2,
            NoResetOnClose = true,
        };
        try
        {
            foreach (var (key, value) in new NpgsqlConnectionStringBuilder(connectionString))
            {
                settings[key] = value;
            }
        }
        catch (Exception error) when (error is ArgumentException or KeyNotFoundException or FormatException)
        {
            // Npgsql's own message may quote the password.
            throw new StartupException("ConnectionStrings__DisdroNet must read like Host=…;Username=…;Password=…;Database=….", error);
        }

        return string.IsNullOrEmpty(settings.Host) ? throw new StartupException("ConnectionStrings__DisdroNet names no Host.") : settings;
    }

    /// <summary>A pool whose sessions are set up by a statement, since PgBouncer refuses start-up options. The operator's own options stand.</summary>
    /// <param name="session">Rows of a setting's name and value.</param>
    public static NpgsqlDataSource SourceOf(NpgsqlConnectionStringBuilder settings, string name = "disdronet", string session = NoticeDeadNodes)
    {
        var setUp = $"SELECT set_config(name, value, false) FROM (VALUES {session}) AS ours (name, value) JOIN pg_settings USING (name) WHERE source <> 'client'";
        return new NpgsqlDataSourceBuilder(settings.ConnectionString) { Name = name }.UsePhysicalConnectionInitializer(
            connection =>
            {
                using var command = new NpgsqlCommand(setUp, connection);
                command.ExecuteNonQuery();
            },
            async connection =>
            {
                await using var command = new NpgsqlCommand(setUp, connection);
                await command.ExecuteNonQueryAsync();
            }).Build();
    }

    public static DbContextOptionsBuilder Configure(DbContextOptionsBuilder options, NpgsqlDataSource source) =>
        options.UseNpgsql(source).UseSnakeCaseNamingConvention();

    /// <summary>Whether a failure means that the database is down, full or overloaded, so that the same request may work later.</summary>
    public static bool IsAway(Exception? error) => error switch
    {
        null => false,
        PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => true,
        PostgresException refusal => refusal.IsTransient || refusal.SqlState is PostgresErrorCodes.ReadOnlySqlTransaction,
        NpgsqlException or SocketException => true,
        _ when error.Source == nameof(Npgsql) && FollowsBreak(error) => true,
        _ => IsAway(error.InnerException),
    };

    public static bool IsDuplicateKey(this DbUpdateException error) =>
        error.InnerException is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    /// <summary>Waits until no other transaction, on any node, holds this name, and holds it until the current one ends.</summary>
    public static Task LockAsync(this NetworkDb db, string name, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock(hashtextextended({name}, 0))", cancellation);

    // What Npgsql throws when a connection breaks while it prepares a statement, or between two statements of a transaction.
    private static bool FollowsBreak(Exception error) => error is NullReferenceException or ObjectDisposedException
        || (error is InvalidOperationException && (error.Message == "Connection is not open" || error.Message.Contains("completed", StringComparison.Ordinal)));
}
