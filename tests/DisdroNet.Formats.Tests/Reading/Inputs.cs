using System.Globalization;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Series;

namespace DisdroNet.Formats.Tests.Reading;

/// <summary>Short ways to read a text.</summary>
internal static class Inputs
{
    public static ReadOptions Utc { get; } = new() { TimeZone = "UTC", TipDepthMm = 0.2 };

    public static DateTime Start { get; } = At("2025-06-13T10:00:00Z");

    public static DateTime At(string iso) => DateTimeOffset.Parse(iso, CultureInfo.InvariantCulture).UtcDateTime;

    public static SeriesContent Read(SeriesKind kind, string text, ReadOptions? options = null) => Read(kind, Encoding.UTF8.GetBytes(text), options);

    public static SeriesContent Read(SeriesKind kind, byte[] data, ReadOptions? options = null, ReadLimits? limits = null) =>
        SeriesReader.Read(new MemoryStream(data), kind, options ?? Utc, limits);

    public static BadInputException Refusal(SeriesKind kind, string text, ReadOptions? options = null) =>
        Assert.ThrowsAny<BadInputException>(() => Read(kind, text, options));

    public static ReadOptionException Question(SeriesKind kind, string text, ReadOptions? options = null) =>
        Assert.Throws<ReadOptionException>(() => Read(kind, text, options));

    /// <summary>A table with a row a minute from <see cref="Start"/>, from values separated by blanks.</summary>
    public static string Minutes(string header, string values) =>
        string.Concat(values.Split(' ').Select((value, minute) => $"{Start.AddMinutes(minute):yyyy-MM-dd HH:mm:ss},{value}\n").Prepend(header + "\n"));

    public static DateTime[] TipTimes(this SeriesContent content) => [.. content.Observations.Tips.ToArray().Select(tip => tip.Time)];

    public static IReadOnlyList<object> All(this SeriesContent content) => ReaderFuzzer.RecordsOf(content.Observations);
}
