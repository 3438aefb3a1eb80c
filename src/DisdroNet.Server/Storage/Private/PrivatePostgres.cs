using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace DisdroNet.Server.Storage.Private;

/// <summary>A PostgreSQL that lives and dies with this process, reached only through a socket in a private folder.</summary>
internal sealed partial class PrivatePostgres : IAsyncDisposable
{
    private const string User = "disdronet";
    private const string PostmasterFile = "postmaster.pid";
    private const string LockFile = "server.lock";

    // However this process ends, its end of the pipe closes, and the watcher then asks PostgreSQL for a fast, clean stop.
    private const string StopWhenInputCloses = "exec 8<&0; ( (read -r _ <&8; kill -INT $$) >/dev/null 2>&1 & ); exec \"$@\" </dev/null 8<&-";

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(1);

    // A killed server's PostgreSQL may still be writing its last checkpoint when the next server starts.
    private const int FailedStartsAllowed = 20;
    private const int QuietSeconds = 30;

    private readonly FileStream folderLock;
    private readonly DirectoryInfo socketFolder = Directory.CreateDirectory(Path.Combine("/tmp", $"disdronet-{Path.GetRandomFileName()}"));
    private readonly CancellationTokenSource stopping = new();
    private Task supervision = Task.CompletedTask;
    private long quietUntil;
    private volatile int failedStarts;
    private volatile string lastComplaint = "";

    private PrivatePostgres(FileStream folderLock) => this.folderLock = folderLock;

    public string ConnectionString => ConnectionStringAt(socketFolder.FullName);

    /// <summary>Hears of PostgreSQL's crashes once it has started.</summary>
    public ILogger Log { get; set; } = NullLogger.Instance;

    public static bool ExistsIn(string dataFolder) => VersionIn(dataFolder) is not null;

    /// <returns>The connection string of the PostgreSQL that a running server has in this folder; null where no server runs.</returns>
    public static async Task<string?> FindRunningAsync(string dataFolder)
    {
        const int socketLine = 4;
        var postmaster = Path.Combine(dataFolder, "postgres", "data", PostmasterFile);
        if (!File.Exists(postmaster) || !File.Exists(Path.Combine(dataFolder, LockFile)))
        {
            return null;
        }

        try
        {
            await Lock(dataFolder).DisposeAsync();
            return null;
        }
        catch (StartupException)
        {
            return (await File.ReadAllLinesAsync(postmaster)).ElementAtOrDefault(socketLine) is { Length: > 0 } sockets ? ConnectionStringAt(sockets) : null;
        }
    }

    public static async Task<PrivatePostgres> StartAsync(string dataFolder)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new StartupException("On Windows, install PostgreSQL and name it in ConnectionStrings__DisdroNet.");
        }

        // Before anything is made, so that a failure here leaves nothing of root's in another user's folder.
        var binaries = await PostgresBinaries.FindAsync(VersionIn(dataFolder));
        var account = await ClusterAccount.ForAsync(dataFolder);

        var folder = Directory.CreateDirectory(Path.Combine(dataFolder, "postgres")).FullName;
        var postgres = new PrivatePostgres(Lock(dataFolder));
        try
        {
            postgres.socketFolder.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            await account.HandOverAsync(postgres.folderLock.Name, postgres.socketFolder.FullName);
            if (!ExistsIn(dataFolder))
            {
                await CreateClusterAsync(folder, binaries, account);
            }

            await postgres.LaunchAsync(folder, binaries, account);
            return postgres;
        }
        catch
        {
            await postgres.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await supervision;
        stopping.Dispose();
        socketFolder.Delete(recursive: true);
        await folderLock.DisposeAsync();
    }

    private static string ConnectionStringAt(string sockets) => new NpgsqlConnectionStringBuilder { Host = sockets, Username = User, Database = "postgres" }.ConnectionString;

    // Read, not looked for: to File.Exists, a cluster that is closed to us is no cluster.
    private static int? VersionIn(string dataFolder)
    {
        try
        {
            return int.Parse(File.ReadAllText(Path.Combine(dataFolder, "postgres", "data", "PG_VERSION")), CultureInfo.InvariantCulture);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException error)
        {
            throw new StartupException(
                $"The user {Environment.UserName} cannot read the database in {dataFolder}. Run as its owner, or hand the folder over with chown -R.", error);
        }
    }

    // After a power cut, and above all in a container, another process can have the number that the file holds, and PostgreSQL would never start.
    private static void ForgetDeadPostmaster(string folder)
    {
        var postmaster = Path.Combine(folder, "data", PostmasterFile);
        try
        {
            var id = File.ReadLines(postmaster).FirstOrDefault();
            if (id is null || File.ReadAllText($"/proc/{id}/comm").Trim() != "postgres")
            {
                File.Delete(postmaster);
            }
        }
        catch (IOException)
        {
            // There is no such file or no such process, and PostgreSQL copes with either.
        }
    }

    [LoggerMessage(LogLevel.Error, "The private PostgreSQL says: {Complaint}")]
    private static partial void LogComplaint(ILogger log, string complaint);

    private static FileStream Lock(string dataFolder)
    {
        try
        {
            return new FileStream(Path.Combine(dataFolder, LockFile), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error)
        {
            throw new StartupException($"Another server is using {dataFolder}. Stop it, or give this one its own --data-dir.", error);
        }
    }

    // Made under another name first, so that a start that is cut short leaves no half-made cluster.
    private static async Task CreateClusterAsync(string folder, string binaries, ClusterAccount account)
    {
        var draft = Path.Combine(folder, "new");
        if (Directory.Exists(draft))
        {
            Directory.Delete(draft, recursive: true);
        }

        await Shell.RunAsync("create the database", account.Run(
            Path.Combine(binaries, "initdb"), $"--pgdata={account.Folder}/new", $"--username={User}", "--auth=trust", "--encoding=UTF8", "--no-locale"));
        Directory.Move(draft, Path.Combine(folder, "data"));
    }

    private async Task LaunchAsync(string folder, string binaries, ClusterAccount account)
    {
        ForgetDeadPostmaster(folder);
        var command = account.Run(
            "sh", "-c", StopWhenInputCloses, "sh", Path.Combine(binaries, "postgres"), "-D", $"{account.Folder}/data", "-k", socketFolder.FullName,
            "-c", "listen_addresses=", "-c", "log_min_messages=fatal", "-c", "log_min_error_statement=panic", "-c", "log_checkpoints=off", "-c", "jit=off",
            "-c", "log_line_prefix=");

        // In a session of its own, Ctrl+C does not stop the database before the server has finished with it.
        supervision = SuperviseAsync(Shell.Has("setsid") ? ["setsid", .. command] : command);
        while (!await AnswersAsync())
        {
            if (failedStarts > FailedStartsAllowed)
            {
                throw new StartupException($"The private PostgreSQL does not start: {lastComplaint}");
            }

            await Task.Delay(Pause);
        }
    }

    private async Task SuperviseAsync(string[] command)
    {
        while (!stopping.IsCancellationRequested)
        {
            using (var process = Shell.Start(command))
            {
                process.ErrorDataReceived += Relay;
                process.BeginErrorReadLine();
                await process.WaitForExitAsync(stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                process.StandardInput.Close();
                await process.WaitForExitAsync();
            }

            failedStarts++;
            await Task.Delay(RestartPause, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Relay(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is { } text && (text.Contains("FATAL", StringComparison.Ordinal) || text.Contains("PANIC", StringComparison.Ordinal)))
        {
            lastComplaint = text;

            // A database that cannot start says the same every second, and turns each client away with a line of its own.
            if (!stopping.IsCancellationRequested && !text.Contains("the database system is", StringComparison.Ordinal) && Stopwatch.GetTimestamp() >= quietUntil)
            {
                quietUntil = Log is NullLogger ? 0 : Stopwatch.GetTimestamp() + QuietSeconds * Stopwatch.Frequency;
                LogComplaint(Log, text);
            }
        }
    }

    private async Task<bool> AnswersAsync()
    {
        try
        {
            await using var connection = new NpgsqlConnection($"{ConnectionString};Pooling=false;GSS Encryption Mode=Disable");
            await connection.OpenAsync();
            return true;
        }
        catch (NpgsqlException)
        {
            return false;
        }
    }
}
