using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Series;

namespace DisdroNet.Server.Import;

/// <summary>What the readers make of a file: either what they understood, or the question that stops them.</summary>
/// <param name="Series">Null where the content does not show it; the question then asks for it.</param>
public sealed record FilePreview(SeriesKind? Series, FileSummary? Understood, ReadQuestion? Question);

/// <summary>An option that a file needs before it can be read.</summary>
/// <param name="Option">series, or one of the options for reading, such as timeZone.</param>
/// <param name="Choices">The values that would fit; empty where they cannot be listed.</param>
public sealed record ReadQuestion(string Option, string Cause, IReadOnlyList<string> Choices);

/// <summary>What a file holds.</summary>
/// <param name="Notes">What was assumed, and why rows were skipped.</param>
/// <param name="TotalMm">For tips.</param>
/// <param name="MaxPerM">For extinction.</param>
/// <param name="Particles">For spectra, before the filter for rain.</param>
public sealed record FileSummary(
    string Format, long Records, long Skipped, IReadOnlyList<string> Notes, DateTime? First, DateTime? Last,
    double? TotalMm, double? MaxPerM, long? Particles, FileOutline Outline)
{
    internal static FileSummary Of(SeriesContent content) => new(
        content.Format, content.Records, content.Skipped, content.Notes, content.First, content.Last,
        content.TotalMm, content.MaxPerM, content.Particles, ServedSeries.Of(content.Kind).Outline(content.Observations));
}
