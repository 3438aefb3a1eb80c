namespace DisdroNet.Server.Hosting;

/// <summary>The work that a node does. Any number of each kind can share one database.</summary>
internal enum NodeRole
{
    Both,
    Web,
    Worker,
}

/// <summary>What the command line said.</summary>
internal sealed record ServerOptions(string? Urls, string DataFolder, bool IsDemo, NodeRole Role)
{
    public bool ServesWeb => Role != NodeRole.Worker;

    public bool RunsJobs => Role != NodeRole.Web;

    /// <summary>The demo has a folder of its own, so that simulated stations never mix with real ones.</summary>
    public static string DefaultDataFolder(bool isDemo) => Path.Combine(
        Environment.IsPrivilegedProcess && OperatingSystem.IsLinux()
            ? "/var/lib"
            : Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        isDemo ? "disdronet-demo" : "disdronet");
}
