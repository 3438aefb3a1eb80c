using System.ComponentModel;
using System.Diagnostics;

namespace DisdroNet.Server.Storage.Private;

/// <summary>Runs the helper programs that the private PostgreSQL needs.</summary>
internal static class Shell
{
    public static IEnumerable<string> SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

    public static bool Has(string program) => SearchPath.Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>Starts a program with its standard streams redirected.</summary>
    public static Process Start(IReadOnlyList<string> command)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(command[0], command.Skip(1))
            {
                WorkingDirectory = "/",
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception error)
        {
            throw new StartupException($"Cannot run {command[0]}.", error);
        }
    }

    /// <param name="purpose">What the command is for, as in "Cannot <c>purpose</c>".</param>
    /// <returns>What the program printed.</returns>
    public static async Task<string> RunAsync(string purpose, IReadOnlyList<string> command)
    {
        using var process = Start(command);
        process.StandardInput.Close();
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (await output).Trim()
            : throw new StartupException($"Cannot {purpose}: {(await error).Trim().ReplaceLineEndings(" ")}");
    }
}
