using System.Text;
using System.Text.RegularExpressions;
using DisdroNet.Core;

namespace DisdroNet.Signals.Video;

/// <summary>A folder with one picture for each frame.</summary>
internal static partial class FrameFolder
{
    private static readonly string[] Extensions = [".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".ppm", ".webp"];

    /// <summary>The pictures in order of name, with numbers compared by value: frame9 comes before frame10.</summary>
    public static List<string> Pictures(string folder)
    {
        var pictures = Directory.EnumerateFiles(Path.GetFullPath(folder))
            .Where(path => !Path.GetFileName(path).StartsWith('.') && Extensions.Contains(ExtensionOf(path)))
            .OrderBy(path => Digits().Replace(Path.GetFileName(path), digits => digits.Value.PadLeft(24, '0')), StringComparer.OrdinalIgnoreCase)
            .ToList();
        if (pictures.Count == 0)
        {
            throw new BadInputException($"The folder '{folder}' holds no frames ({string.Join(", ", Extensions)}).");
        }

        if (pictures.Find(path => ExtensionOf(path) != ExtensionOf(pictures[0])) is { } odd)
        {
            throw new BadInputException(
                $"The folder '{folder}' mixes kinds of picture: '{Path.GetFileName(pictures[0])}' and '{Path.GetFileName(odd)}'.");
        }

        return pictures.Exists(path => path.AsSpan().ContainsAny('\n', '\r'))
            ? throw new BadInputException("A frame's path holds a line break, which ffmpeg cannot take.")
            : pictures;
    }

    /// <summary>A list for ffmpeg's concat reader. Each picture lasts a second, so one that is damaged leaves a gap and shifts nothing.</summary>
    public static Stream Playlist(IEnumerable<string> pictures) => new MemoryStream(Encoding.UTF8.GetBytes(string.Concat(
        pictures.Select(path => $"file '{Ffmpeg.FileName(path).Replace("'", @"'\''", StringComparison.Ordinal)}'\nduration 1\n"))));

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".jpeg" => ".jpg",
        ".tiff" => ".tif",
        var extension => extension,
    };

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
