using Xunit;

namespace DisdroNet.Testing;

/// <summary>Stations, recordings and field files with known contents. They are not ours to ship, so they lie beside the checkout.</summary>
public static class ReferenceData
{
    private static readonly string Root = Repository.PathOf("../shared");

    /// <summary>The full path of a file or folder, or null where it is absent.</summary>
    public static string? Find(string relativePath)
    {
        var path = Path.Combine(Root, relativePath);
        return Path.Exists(path) ? path : null;
    }

    /// <summary>The full path of a file or folder. Skips the calling test where it is absent.</summary>
    public static string PathOrSkip(string relativePath)
    {
        var path = Find(relativePath);
        Assert.SkipWhen(path is null, $"The reference data ../shared/{relativePath} are not on this machine.");
        return path!;
    }
}
