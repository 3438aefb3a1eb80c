using System.Data;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Operations.Backups;

internal static class BackupWriter
{
    /// <summary>Writes every table as of one moment. Uploads go on meanwhile.</summary>
    public static async Task WriteAsync(NetworkDb db, Stream file)
    {
        // Taken before the snapshot, so that no migration or restore falls between the two.
        await db.Database.OpenConnectionAsync();
        await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_lock(hashtextextended({Schema.LockName}, 0))");
        var migration = await Schema.VersionOfAsync(db) ?? throw new StartupException("The database is empty: no server has used it yet.");
        await using var snapshot = await db.Database.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        var tables = BackupManifest.TablesAt(db, migration).ToList();

        // From here the tables' own locks hold migrations off, and nodes can start.
        var hold = $"LOCK TABLE {string.Join(", ", tables.Select(table => table.QuotedName()))} IN ACCESS SHARE MODE";
        await db.Database.ExecuteSqlRawAsync(hold);
        await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_unlock(hashtextextended({Schema.LockName}, 0))");
        var takenAt = await db.Database.SqlQuery<DateTime>($"""SELECT now() AS "Value" """).SingleAsync();
        var months = await db.Database.SqlQuery<DateTime>($"""SELECT DISTINCT date_trunc('month', slot, 'UTC') AS "Value" FROM blocks""").ToListAsync();

        await using var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
        for (var i = 0; i < tables.Count; i++)
        {
            tables[i] = tables[i] with { Sha256 = await CopyAsync((NpgsqlConnection)db.Database.GetDbConnection(), tables[i], zip) };
        }

        await using var manifest = await zip.CreateEntry(BackupManifest.EntryName).OpenAsync();
        await JsonSerializer.SerializeAsync(manifest, new BackupManifest(migration, takenAt, months, tables), JsonSerializerOptions.Web);
    }

    private static async Task<string> CopyAsync(NpgsqlConnection connection, BackupTable table, ZipArchive zip)
    {
        using var hash = SHA256.Create();
        await using (var entry = new CryptoStream(await zip.CreateEntry(table.EntryName(), CompressionLevel.Fastest).OpenAsync(), hash, CryptoStreamMode.Write))
        {
            await using var rows = await connection.BeginRawBinaryCopyAsync($"COPY (SELECT {table.QuotedColumns()} FROM {table.QuotedName()}) TO STDOUT (FORMAT BINARY)");
            await using var buffered = new BufferedStream(entry, 1 << 16);
            await rows.CopyToAsync(buffered);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }
}
