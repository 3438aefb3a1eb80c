using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class UploadCommand
{
    public static Command Create() => new("upload", "Send a station folder to a server.");
}
