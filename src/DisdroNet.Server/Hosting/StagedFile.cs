namespace DisdroNet.Server.Hosting;

/// <summary>A user's file that waits on disk between its preview and its storing. The name is only ever shown.</summary>
internal sealed class StagedFile : IDisposable
{
    private StagedFile(string name, FileStream content) => (Name, Content) = (name, content);

    public string Name { get; }

    public Stream Content { get; }

    public static async Task<StagedFile> CopyAsync(string name, Stream source, CancellationToken cancellation)
    {
        var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        try
        {
            await source.CopyToAsync(copy, cancellation);
            return new StagedFile(name, copy);
        }
        catch
        {
            await copy.DisposeAsync();
            throw;
        }
    }

    public void Dispose() => Content.Dispose();
}
