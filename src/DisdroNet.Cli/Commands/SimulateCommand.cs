using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create() => new("simulate", "Simulate a station.");
}
