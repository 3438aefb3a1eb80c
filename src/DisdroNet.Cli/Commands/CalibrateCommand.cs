using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create() => new("calibrate", "Calibrate a station folder.");
}
