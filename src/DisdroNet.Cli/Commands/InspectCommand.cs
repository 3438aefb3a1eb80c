using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create() => new("inspect", "Show what a file holds.");
}
