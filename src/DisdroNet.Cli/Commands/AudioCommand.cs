using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class AudioCommand
{
    public static Command Create() => new("audio", "Find peaks and tips in a sensor's audio.");
}
