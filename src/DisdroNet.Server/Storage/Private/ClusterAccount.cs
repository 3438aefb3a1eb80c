using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Storage.Private;

/// <summary>The account that runs PostgreSQL's programs: our own, or an unprivileged one, since they refuse root.</summary>
internal sealed class ClusterAccount
{
    private readonly string folder;
    private readonly (string User, string Group)? unprivileged;

    private ClusterAccount(string folder, (string User, string Group)? unprivileged) => (this.folder, this.unprivileged) = (folder, unprivileged);

    /// <summary>
    /// The cluster's folder as the account can reach it. The unprivileged one may not pass through the folders above
    /// (root's home, say), so it is handed the folder already open.
    /// </summary>
    public string Folder => unprivileged is null ? folder : "/proc/self/fd/9";

    public static async Task<ClusterAccount> ForAsync(string folder)
    {
        if (!Environment.IsPrivilegedProcess)
        {
            return new ClusterAccount(folder, null);
        }

        if (!Shell.Has("setpriv"))
        {
            throw new StartupException("PostgreSQL refuses to run as root: start the server as another user, or install setpriv (util-linux).");
        }

        var user = await Shell.RunAsync("find an unprivileged user", ["sh", "-c", "id -un postgres 2>/dev/null || id -un nobody"]);
        return new ClusterAccount(folder, (user, await Shell.RunAsync("find that user's group", ["id", "-g", user])));
    }

    public Task TakeOverAsync(string path) =>
        unprivileged is var (user, group) ? Shell.RunAsync($"hand {path} to {user}", ["chown", "-R", $"{user}:{group}", path]) : Task.CompletedTask;

    /// <summary>The command line that runs a program under this account.</summary>
    public string[] Run(params string[] command) => unprivileged is var (user, group)
        ? ["sh", "-c", "exec 9<\"$0\" && exec \"$@\"", folder, "setpriv", $"--reuid={user}", $"--regid={group}", "--clear-groups", .. command]
        : command;
}
