using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql;

namespace DisdroNet.Server.Tests.Storage;

/// <summary>Where one of these fails after a change to the model, run <c>db/update NAME</c>.</summary>
public sealed class SchemaTests(SharedServer shared)
{
    private static readonly string Script = File.ReadAllText(Repository.PathOf("db/schema.sql"));

    [Fact]
    public void The_migrations_match_the_model_and_the_script_matches_the_migrations()
    {
        using var db = new Schema.DesignTimeFactory().CreateDbContext([]);

        Assert.False(db.Database.HasPendingModelChanges());
        Assert.Equal(db.GetService<IMigrator>().GenerateScript(options: MigrationsSqlGenerationOptions.Idempotent).Trim(), Script.Trim());
    }

    [Fact]
    public async Task The_script_run_twice_leaves_no_migration_to_apply()
    {
        await shared.QueryAsync<object>("CREATE DATABASE scripted");
        await using var source = NpgsqlDataSource.Create($"{(await shared.GetAsync()).ConnectionString};Database=scripted");
        var options = new DbContextOptionsBuilder<NetworkDb>();
        Database.Configure(options, source);
        await using var db = new NetworkDb(options.Options);

        await source.CreateCommand(Script + Script).ExecuteNonQueryAsync();

        Assert.Empty(await db.Database.GetPendingMigrationsAsync());
    }
}
