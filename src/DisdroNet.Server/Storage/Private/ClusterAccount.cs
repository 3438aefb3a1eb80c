namespace DisdroNet.Server.Storage.Private;

/// <summary>The account that runs PostgreSQL's programs: our own, or an unprivileged one, since they refuse root.</summary>
internal sealed class ClusterAccount
{
    private const string Root = "0";

    private readonly string folder;
    private readonly (string User, string Group)? unprivileged;

    private ClusterAccount(string folder, (string User, string Group)? unprivileged) => (this.folder, this.unprivileged) = (folder, unprivileged);

    /// <summary>
    /// The cluster's folder as the account can reach it. The unprivileged one may not pass through the folders above
    /// (root's home, say), so it is handed the folder already open.
    /// </summary>
    public string Folder => unprivileged is null ? folder : "/proc/self/fd/9";

    /// <summary>Root acts as the owner of the cluster, or else of the data folder, so that this user's server still starts afterwards.</summary>
    public static async Task<ClusterAccount> ForAsync(string dataFolder)
    {
        var folder = Path.Combine(dataFolder, "postgres");
        if (!Environment.IsPrivilegedProcess)
        {
            return new ClusterAccount(folder, null);
        }

        if (!Shell.Has("setpriv"))
        {
            throw new StartupException("PostgreSQL refuses to run as root: start the server as another user, or install setpriv (util-linux).");
        }

        var cluster = Path.Combine(folder, "data");
        foreach (var path in new[] { cluster, folder, dataFolder }.Where(Directory.Exists))
        {
            // An existing cluster runs under any number, but initdb needs a user with a name.
            if (await OwnerOfAsync(path) is { User: not Root } owner && (await GroupOfAsync(owner.User) ?? (path == cluster ? owner.Group : null)) is { } group)
            {
                return new ClusterAccount(folder, (owner.User, group));
            }
        }

        var user = await Shell.RunAsync("find an unprivileged user", ["sh", "-c", "id -u postgres 2>/dev/null || id -u nobody"]);
        return new ClusterAccount(folder, (user, (await GroupOfAsync(user))!));
    }

    /// <summary>Gives away what root has made. What another user owns stays theirs.</summary>
    public async Task HandOverAsync(string lockFile, string socketFolder)
    {
        if (unprivileged is not var (user, group))
        {
            return;
        }

        string[] chown = ["chown", "--no-dereference", $"--from={Root}"];
        await Shell.RunAsync($"hand {lockFile} to its folder's owner", [.. chown, $"--reference={Path.GetDirectoryName(lockFile)}", lockFile]);

        // A cluster is root's only where root has copied it.
        var cluster = Path.Combine(folder, "data");
        string[] depth = Directory.Exists(cluster) && (await OwnerOfAsync(cluster)).User == Root ? ["--recursive"] : [];
        await Shell.RunAsync($"hand {folder} to user {user}", [.. chown, .. depth, $"{user}:{group}", folder, socketFolder]);
    }

    /// <summary>The command line that runs a program under this account.</summary>
    public string[] Run(params string[] command) => unprivileged is var (user, group)
        ? ["sh", "-c", "exec 9<\"$0\" && exec \"$@\"", folder, "setpriv", $"--reuid={user}", $"--regid={group}", "--clear-groups", .. command]
        : command;

    private static async Task<(string User, string Group)> OwnerOfAsync(string path)
    {
        var numbers = (await Shell.RunAsync($"find the owner of {path}", ["stat", "--dereference", "--format=%u %g", path])).Split(' ');
        return (numbers[0], numbers[1]);
    }

    /// <returns>Null where no account has this number.</returns>
    private static async Task<string?> GroupOfAsync(string user) =>
        await Shell.RunAsync("find a user's group", ["sh", "-c", "id -g \"$0\" || true", user]) is { Length: > 0 } group ? group : null;
}
