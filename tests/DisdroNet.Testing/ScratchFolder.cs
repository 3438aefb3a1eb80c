namespace DisdroNet.Testing;

/// <summary>A temporary folder that is deleted on disposal.</summary>
public sealed class ScratchFolder : IDisposable
{
    public string FullName { get; } = Directory.CreateTempSubdirectory("disdronet-test-").FullName;

    public string PathOf(string name) => Path.Combine(FullName, name);

    /// <returns>The file's full path.</returns>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(FullName, recursive: true);
}
