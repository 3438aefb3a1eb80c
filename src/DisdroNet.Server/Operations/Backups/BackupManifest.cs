using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace DisdroNet.Server.Operations.Backups;

/// <summary>
/// What a backup holds. The file is a zip of this manifest and of each table as PostgreSQL's binary COPY. Unlike pg_dump, that needs no
/// program of the database's own version, which neither a downloaded private PostgreSQL nor a node beside an outside one has.
/// </summary>
/// <param name="Migration">The last migration that the database had.</param>
/// <param name="Months">Those that need a partition of the blocks.</param>
internal sealed record BackupManifest(string Migration, DateTime TakenAt, IReadOnlyList<DateTime> Months, IReadOnlyList<BackupTable> Tables)
{
    public const string EntryName = "manifest.json";

    /// <summary>Our tables and their columns as a migration left them. Hangfire's hold nothing that cannot be made again.</summary>
    public static IEnumerable<BackupTable> TablesAt(NetworkDb db, string migration)
    {
        var migrations = db.GetService<IMigrationsAssembly>();
        var model = migrations.CreateMigration(migrations.Migrations[migration], db.Database.ProviderName!).TargetModel;
        return db.GetService<IModelRuntimeInitializer>().Initialize(model).GetRelationalModel().Tables
            .Select(table => new BackupTable(table.Name, [.. table.Columns.Where(column => column.ComputedColumnSql is null).Select(column => column.Name)]));
    }
}

internal sealed record BackupTable(string Name, IReadOnlyList<string> Columns, string Sha256 = "")
{
    public string EntryName() => $"tables/{Name}.copy";

    public string QuotedName() => Quote(Name);

    public string QuotedColumns() => string.Join(", ", Columns.Select(Quote));

    private static string Quote(string identifier) => $"\"{identifier.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
