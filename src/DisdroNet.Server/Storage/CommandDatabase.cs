using DisdroNet.Server.Storage.Private;
using Npgsql;

namespace DisdroNet.Server.Storage;

/// <summary>The database that the server would use, for a command. The server may be running or not.</summary>
internal static class CommandDatabase
{
    /// <param name="work">Gets the connection string.</param>
    public static async Task UseAsync(string dataFolder, bool mayCreate, Func<string, Task> work)
    {
        var configuration = new ConfigurationBuilder()
            .AddJsonFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"), optional: true).AddEnvironmentVariables().Build();
        var running = configuration.GetConnectionString("DisdroNet") is { Length: > 0 } outside ? outside : await PrivatePostgres.FindRunningAsync(dataFolder);
        if (running is null && !mayCreate && !PrivatePostgres.ExistsIn(dataFolder))
        {
            throw new StartupException($"There is no database in {dataFolder}. Name the server's --data-dir, or set ConnectionStrings__DisdroNet.");
        }

        await using var started = running is null ? await PrivatePostgres.StartAsync(dataFolder) : null;
        try
        {
            await work(running ?? started!.ConnectionString);
        }
        catch (Exception error) when (error is NpgsqlException || Database.IsAway(error))
        {
            throw new StartupException($"The database refused, and nothing was changed: {error.GetBaseException().Message.ReplaceLineEndings(" ")}", error);
        }
    }
}
