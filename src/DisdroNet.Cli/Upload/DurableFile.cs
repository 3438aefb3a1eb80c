namespace DisdroNet.Cli.Upload;

internal static class DurableFile
{
    /// <summary>Creates or replaces a file so that a kill or a power loss leaves either the old one or the whole new one.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var unfinished = Path.Combine(Path.GetDirectoryName(path)!, ".unfinished");
        using (var file = File.Create(unfinished))
        {
            write(file);
            file.Flush(flushToDisk: true);
        }

        File.Move(unfinished, path, overwrite: true);
    }
}
