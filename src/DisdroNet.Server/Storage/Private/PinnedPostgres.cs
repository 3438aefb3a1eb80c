namespace DisdroNet.Server.Storage.Private;

/// <summary>Gets one known version of PostgreSQL from conda-forge, for a machine that has none installed.</summary>
internal static class PinnedPostgres
{
    public const int MajorVersion = 17;

    private const string Version = "17.10";

    private static readonly string[] Installers = ["micromamba", "mamba", "conda"];

    // Root's home is closed to the account that PostgreSQL runs as.
    private static string CacheFolder => Path.GetFullPath(Path.Combine(
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen ? chosen
        : Environment.IsPrivilegedProcess ? "/var/cache"
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
        "disdronet"));

    /// <returns>The folder of the binaries; null where they cannot be had.</returns>
    public static async Task<string?> TryGetAsync()
    {
        var link = Path.Combine(CacheFolder, $"postgres-{Version}");
        var binaries = Path.Combine(link, "bin");
        if (!Directory.Exists(binaries) && Installers.FirstOrDefault(Shell.Has) is { } installer)
        {
            Console.WriteLine($"PostgreSQL is not installed; getting version {Version} from conda-forge with {installer}.");
            await InstallAsync(installer, link);
        }

        return Directory.Exists(binaries) ? binaries : null;
    }

    /// <summary>An environment cannot be moved, so it is made under a name of its own, and the link says that it is complete.</summary>
    private static async Task InstallAsync(string installer, string link)
    {
        var environment = $"{link}-{Guid.NewGuid():N}";
        try
        {
            Directory.CreateDirectory(CacheFolder);

            // Copied, because links would lead into the installer's cache, which PostgreSQL's account may not read.
            await Shell.RunAsync("download PostgreSQL", [
                installer, "create", "--yes", "--copy", "--prefix", environment, "--override-channels", "--channel", "conda-forge", $"postgresql=={Version}"]);
            await Shell.RunAsync("make PostgreSQL runnable", ["chmod", "-R", "a+rX", CacheFolder]);
            Directory.CreateSymbolicLink(link, environment);
        }
        catch (Exception error) when (error is StartupException or IOException or UnauthorizedAccessException)
        {
            Console.WriteLine(error.Message);
            if (Directory.Exists(environment))
            {
                Directory.Delete(environment, recursive: true);
            }
        }
    }
}
