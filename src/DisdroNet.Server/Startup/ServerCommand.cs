using System.CommandLine;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Operations.Backups;
using DisdroNet.Server.Users;

namespace DisdroNet.Server.Startup;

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
        Option<NodeRole> role = new("--role")
        {
            Description = "Serve the web, run jobs, or both. A worker needs ConnectionStrings__DisdroNet.",
            DefaultValueFactory = _ => NodeRole.Both,
        };

        RootCommand root = new("Stores a disdrometer network's data, calibrates its stations and shows the results.") { urls, dataFolder, demo, role };
        root.SetAction((parsed, _) =>
            ReportFailureAsync(() => ServeAsync(new ServerOptions(parsed.GetValue(urls), FolderOf(parsed), parsed.GetValue(demo), parsed.GetValue(role)))));

        Argument<string> file = new("FILE") { Description = "The backup." };
        Command backup = new("backup", "Writes the whole database, as of one moment, to a file. The server may be running.") { file };
        backup.SetAction((parsed, _) => ReportFailureAsync(() => BackupCommands.BackUpAsync(FolderOf(parsed), parsed.GetRequiredValue(file))));

        Option<bool> replace = new("--replace") { Description = "Discard the stations and users that the database holds." };
        Command restore = new("restore", "Puts a backup into the database, whole or not at all. The server may be running.") { file, replace };
        restore.SetAction((parsed, _) => ReportFailureAsync(() => BackupCommands.RestoreAsync(FolderOf(parsed), parsed.GetRequiredValue(file), parsed.GetValue(replace))));

        Argument<string> user = new("NAME") { Description = "The user's name." };
        Command reset = new("reset-password", "Unlocks a user, and prints a new password for them. The server may be running.") { user };
        reset.SetAction((parsed, _) => ReportFailureAsync(() => PasswordCommand.ResetAsync(FolderOf(parsed), parsed.GetRequiredValue(user))));

        root.Add(backup);
        root.Add(restore);
        root.Add(reset);
        return root;

        string FolderOf(ParseResult parsed) => Path.GetFullPath(parsed.GetValue(dataFolder) ?? ServerOptions.DefaultDataFolder(parsed.GetValue(demo)));
    }

    private static async Task ServeAsync(ServerOptions options)
    {
        if (options.Role != NodeRole.Both && !NamesOutsideDatabase(options))
        {
            if (!options.ServesWeb)
            {
                throw new StartupException("A worker needs the web nodes' database: name it in ConnectionStrings__DisdroNet.");
            }

            // Allowed, since it still stores and serves, and a later start with both roles does the jobs that are owed.
            await Console.Error.WriteLineAsync(
                "disdronet-server: This web node has a private database and no worker, so nothing is calibrated. Set ConnectionStrings__DisdroNet, or leave out --role.");
        }

        await ServerHost.RunAsync(options);
    }

    private static bool NamesOutsideDatabase(ServerOptions options)
    {
        using var configuration = ServerHost.CreateBuilder(options).Configuration;
        return !string.IsNullOrEmpty(configuration.GetConnectionString("DisdroNet"));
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
