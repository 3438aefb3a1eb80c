using System.CommandLine;

namespace DisdroNet.Server.Hosting;

internal static class ServerCommand
{
    public static RootCommand Create()
    {
        Option<string?> urls = new("--urls") { Description = $"Addresses to listen on, separated by semicolons. [default: {ServerHost.DefaultUrl}]" };
        Option<string?> dataFolder = new("--data-dir")
        {
            Description = "Where the private PostgreSQL keeps its data, unless ConnectionStrings__DisdroNet names an outside one.",
            Recursive = true,
        };
        Option<bool> demo = new("--demo") { Description = "Rain on a simulated network, and let visitors on this machine read without signing in." };
        Option<NodeRole> role = new("--role") { Description = "Serve the web, run jobs, or both.", DefaultValueFactory = _ => NodeRole.Both };

        RootCommand root = new("Stores a disdrometer network's data, calibrates its stations and shows the results.") { urls, dataFolder, demo, role };
        root.SetAction((parsed, _) =>
        {
            var isDemo = parsed.GetValue(demo);
            var folder = Path.GetFullPath(parsed.GetValue(dataFolder) ?? ServerOptions.DefaultDataFolder(isDemo));
            return ReportFailureAsync(() => ServerHost.RunAsync(new ServerOptions(parsed.GetValue(urls), folder, isDemo, parsed.GetValue(role))));
        });
        return root;
    }

    private static async Task<int> ReportFailureAsync(Func<Task> run)
    {
        try
        {
            await run();
            return 0;
        }
        catch (Exception error) when (error is StartupException or IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync($"disdronet-server: {error.Message}");
            return 1;
        }
    }
}
