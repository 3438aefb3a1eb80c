using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class VideoCommand
{
    public static Command Create() => new("video", "Measure extinction in a video of the laser spot.");
}
