using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql;

namespace DisdroNet.Server.Operations.Backups;

/// <summary>Rebuilds the schema as the backup knew it, fills it and upgrades it, all in one transaction.</summary>
internal sealed class BackupRestorer(NetworkDb db, BackupFile backup)
{
    private const int MostAttempts = 10;

    private NpgsqlConnection Connection => (NpgsqlConnection)db.Database.GetDbConnection();

    public async Task RestoreAsync(bool mayReplace)
    {
        if (!db.Database.GetMigrations().Contains(backup.Manifest.Migration))
        {
            throw new StartupException($"A newer release made this backup (migration {backup.Manifest.Migration}). Restore it with that release.");
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await RestoreOnceAsync(mayReplace);
                return;
            }
            catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.DeadlockDetected && attempt < MostAttempts)
            {
                // A running node took the tables in another order.
            }
        }
    }

    private async Task RestoreOnceAsync(bool mayReplace)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        await db.LockAsync(Schema.LockName, CancellationToken.None);
        if (await VersionAsync() is { } present)
        {
            await ExecuteAsync($"LOCK TABLE {string.Join(", ", BackupManifest.TablesAt(db, present).Select(table => table.QuotedName()))}");
            if (!mayReplace && await db.Database.SqlQuery<string>($"SELECT id FROM stations UNION ALL SELECT id FROM users").AnyAsync())
            {
                throw new StartupException("The database already holds stations or users. Add --replace to discard them.");
            }

            await MigrateAsync(present, Migration.InitialDatabase);
        }

        await MigrateAsync(Migration.InitialDatabase, backup.Manifest.Migration);
        await LoadAsync();
        await MigrateAsync(backup.Manifest.Migration, db.Database.GetMigrations().Last());
        await ExecuteAsync($"UPDATE pending_calibrations SET queued_at = NULL; NOTIFY {LiveEvents.Channel}, '{LiveEvents.Restored}'");
        await transaction.CommitAsync();
    }

    // EF learns that its history is missing by failing to read it, which would end the transaction.
    private async Task<string?> VersionAsync()
    {
        await ExecuteAsync(db.GetService<IHistoryRepository>().GetCreateIfNotExistsScript());
        return await Schema.VersionOfAsync(db);
    }

    private Task MigrateAsync(string from, string to) =>
        from == to ? Task.CompletedTask : ExecuteAsync(db.GetService<IMigrator>().GenerateScript(from, to, MigrationsSqlGenerationOptions.NoTransactions));

    private async Task LoadAsync()
    {
        foreach (var month in backup.Manifest.Months)
        {
            await db.Database.ExecuteSqlAsync($"SELECT create_block_partition({month.ToUniversalTime()})");
        }

        // The foreign keys are set aside meanwhile, so the tables can come in any order and are checked once.
        var names = backup.Manifest.Tables.Select(table => table.QuotedName()).ToArray();
        var keys = await db.Database.SqlQuery<ForeignKey>(
            $"""
            SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS removal,
                format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS addition
            FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid = ANY ({names}::regclass[])
            """).ToListAsync();
        await ExecuteAsync([.. keys.Select(key => key.Removal), $"TRUNCATE {string.Join(", ", names)}"]);
        foreach (var table in backup.Manifest.Tables)
        {
            await using var rows = backup.RowsOf(table);
            await using var copy = await Connection.BeginRawBinaryCopyAsync($"COPY {table.QuotedName()} ({table.QuotedColumns()}) FROM STDIN (FORMAT BINARY)");
            await rows.CopyToAsync(copy);
        }

        var counters = await db.Database.SqlQuery<string>(
            $"""
            SELECT format('SELECT setval(%L, max(%I)) FROM %s', pg_get_serial_sequence(attrelid::regclass::text, attname), attname, attrelid::regclass) AS "Value"
            FROM pg_attribute WHERE attidentity <> '' AND attrelid = ANY ({names}::regclass[])
            """).ToListAsync();
        await ExecuteAsync([.. keys.Select(key => key.Addition), .. counters, $"ANALYZE {string.Join(", ", names)}"]);
    }

    private async Task ExecuteAsync(params string[] statements)
    {
        await using var command = new NpgsqlCommand(string.Join(";\n", statements), Connection);
        await command.ExecuteNonQueryAsync();
    }

    private sealed record ForeignKey(string Removal, string Addition);
}
