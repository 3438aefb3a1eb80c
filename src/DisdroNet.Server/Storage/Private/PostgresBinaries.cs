using System.Globalization;
using System.Text.RegularExpressions;

namespace DisdroNet.Server.Storage.Private;

/// <summary>Finds the folder that holds <c>initdb</c> and <c>postgres</c>.</summary>
internal static partial class PostgresBinaries
{
    private const string FolderVariable = "DISDRONET_POSTGRES_BIN";
    private const int OldestVersion = 14;

    // Where Debian, Red Hat and Homebrew put each major version.
    private static readonly (string Parent, string Pattern)[] Installations =
        [("/usr/lib/postgresql", "*"), ("/usr", "pgsql-*"), ("/opt/homebrew/opt", "postgresql*"), ("/usr/local/opt", "postgresql*")];

    /// <param name="version">The major version that wrote the existing data; null for new data, which take the newest.</param>
    public static async Task<string> FindAsync(int? version)
    {
        var installed = new List<(string Folder, int Version)>();
        foreach (var folder in Candidates().Where(folder => File.Exists(Path.Combine(folder, "initdb")) && File.Exists(Path.Combine(folder, "postgres"))))
        {
            var banner = await Shell.RunAsync("ask PostgreSQL's version", [Path.Combine(folder, "postgres"), "--version"]);
            installed.Add((folder, int.Parse(Number().Match(banner).Value, CultureInfo.InvariantCulture)));
        }

        var suitable = installed.Where(found => version is null ? found.Version >= OldestVersion : found.Version == version).ToList();
        if (suitable.Count > 0)
        {
            return suitable.MaxBy(found => found.Version).Folder;
        }

        return (version is null or PinnedPostgres.MajorVersion ? await PinnedPostgres.TryGetAsync() : null) ?? throw new StartupException(
            $"PostgreSQL {version?.ToString(CultureInfo.InvariantCulture) ?? $"{OldestVersion} or later"} is needed: install it " +
            "(apt install postgresql, or brew install postgresql), or name a running one in ConnectionStrings__DisdroNet.");
    }

    private static IEnumerable<string> Candidates() =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } chosen
            ? [chosen]
            : Installations.Where(place => Directory.Exists(place.Parent))
                .SelectMany(place => Directory.EnumerateDirectories(place.Parent, place.Pattern))
                .Select(folder => Path.Combine(folder, "bin"))
                .Concat(Shell.SearchPath);

    [GeneratedRegex(@"\d+")]
    private static partial Regex Number();
}
