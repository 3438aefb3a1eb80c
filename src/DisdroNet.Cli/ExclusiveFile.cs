using DisdroNet.Core;

namespace DisdroNet.Cli;

internal static class ExclusiveFile
{
    /// <summary>Opens an empty file that no other run of this tool can open until it is closed, or its process ends.</summary>
    /// <param name="whenTaken">The line for the user where another run has it.</param>
    public static FileStream Open(string path, string whenTaken, FileOptions options = FileOptions.None)
    {
        try
        {
            return new FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new BadInputException(whenTaken, error);
        }
    }
}
