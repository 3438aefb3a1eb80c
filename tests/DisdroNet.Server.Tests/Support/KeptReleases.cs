namespace DisdroNet.Server.Tests.Support;

/// <summary>What earlier releases wrote, and this one must still honour. <c>tests/keep</c> makes them.</summary>
internal static class KeptReleases
{
    public static string Folder { get; } = Repository.PathOf("tests/DisdroNet.Server.Tests/Kept");

    public static string[] Files(string pattern) => Directory.GetFiles(Folder, pattern);
}
