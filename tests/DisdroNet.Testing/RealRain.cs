using System.Globalization;
using System.IO.Compression;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Testing;

/// <summary>The rainy minutes of an RD-69 disdrometer in the reference data, to drive simulated stations.</summary>
public static class RealRain
{
    private const string RelativePath = "spectra/rd69-minutes.csv.gz";
    private const double AreaM2 = 50e-4;

    private static readonly Lazy<MinuteSpectra?> Minutes = new(() => ReferenceData.Find(RelativePath) is { } path ? Read(path) : null);

    /// <summary>Null where the reference data are absent.</summary>
    public static MinuteSpectra? Find() => Minutes.Value;

    /// <summary>Skips the calling test where the reference data are absent.</summary>
    public static MinuteSpectra OrSkip() => Find() ?? Read(ReferenceData.PathOrSkip(RelativePath));

    private static MinuteSpectra Read(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var classes = rows[0].Split(',').Select(range => Numbers<double>(range, '-')).Select(mm => new SizeClass(mm[0] / 1000, mm[1] / 1000));
        return new MinuteSpectra([.. classes], AreaM2, [.. rows.Skip(1).Select(row => Numbers<int>(row, ','))]);
    }

    private static T[] Numbers<T>(string text, char separator)
        where T : IParsable<T> => [.. text.Split(separator).Select(field => T.Parse(field, CultureInfo.InvariantCulture))];
}
