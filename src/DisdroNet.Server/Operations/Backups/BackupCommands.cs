using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Operations.Backups;

/// <summary><c>disdronet-server backup</c> and <c>restore</c>, on the database that the server would use.</summary>
internal static class BackupCommands
{
    public static async Task BackUpAsync(string dataFolder, string path)
    {
        // Under another name until it is whole, so that a failure leaves the last good backup as it was.
        var draft = $"{path}.{Environment.ProcessId}.partial";
        var creation = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            creation.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var file = new FileStream(draft, creation);
        try
        {
            await using (file)
            {
                await WithDatabaseAsync(dataFolder, mayCreate: false, db => BackupWriter.WriteAsync(db, file));
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }

        Console.WriteLine($"Wrote {path} ({new FileInfo(path).Length / 1e6:0.0} MB).");
    }

    public static async Task RestoreAsync(string dataFolder, string path, bool mayReplace)
    {
        using var backup = await BackupFile.OpenAsync(path);
        await WithDatabaseAsync(dataFolder, mayCreate: true, db => new BackupRestorer(db, backup).RestoreAsync(mayReplace));
        Console.WriteLine($"Restored the backup of {backup.Manifest.TakenAt:u}.");
    }

    private static Task WithDatabaseAsync(string dataFolder, bool mayCreate, Func<NetworkDb, Task> work) =>
        CommandDatabase.UseAsync(dataFolder, mayCreate, async connectionString =>
        {
            var settings = Database.SettingsOf(connectionString);
            (settings.CommandTimeout, settings.MaxAutoPrepare) = (0, 0);
            await using var source = Database.SourceOf(settings);
            var options = new DbContextOptionsBuilder<NetworkDb>();
            Database.Configure(options, source);
            await using var db = new NetworkDb(options.Options);
            await work(db);
        });
}
