using System.CommandLine;
using DisdroNet.Cli.Commands;
using DisdroNet.Core;

namespace DisdroNet.Cli;

/// <summary>Chooses a command, and turns its outcome into an exit code.</summary>
internal static class Tool
{
    private const int BadInput = 1;
    private const int BadUsage = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] arguments)
    {
        RootCommand root = new("Calibrates impact disdrometers in natural rain.")
        {
            CalibrateCommand.Create(),
            NetworkCommand.Create(),
            InspectCommand.Create(),
            ProductsCommand.Create(),
            SimulateCommand.Create(),
            AudioCommand.Create(),
            SpreadCommand.Create(),
            VideoCommand.Create(),
            UploadCommand.Create(),
        };

        var parsed = root.Parse(arguments);
        if (parsed.Errors.Count > 0)
        {
            var command = parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ";
            var cause = command.Length == 0 && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-')
                ? $"There is no command '{word}'. There are {string.Join(", ", root.Subcommands.Select(known => known.Name))}."
                : parsed.Errors[0].Message;
            return Fail(BadUsage, $"{cause} See 'disdronet {command}--help'.");
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (UsageException error)
        {
            return Fail(BadUsage, $"{error.Message} See 'disdronet {parsed.CommandResult.Command.Name} --help'.");
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            return Fail(BadInput, error.Message);
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
    }

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"disdronet: {message}");
        return exitCode;
    }
}
