using System.Globalization;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Dashboard.Charts;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Series;

namespace DisdroNet.Server.Import.Pages;

/// <summary>A file on the upload page, with what the user has said of it and what has become of it.</summary>
public sealed class ChosenFile(string name)
{
    private readonly Dictionary<string, string> answers = [];
    private readonly Dictionary<string, IReadOnlyList<string>> asked = [];

    internal string Name => name;

    /// <summary>Null until it has arrived, and again once it is stored.</summary>
    internal StagedFile? Staged { get; set; }

    internal FilePreview? Preview { get; private set; }

    internal Plot? Outline { get; private set; }

    internal string? Problem { get; set; }

    internal UploadReceipt? Receipt { get; set; }

    internal bool IsReady => Staged is not null && Problem is null && Preview?.Understood?.Records > 0;

    internal SeriesKind? Series => SeriesNames.Parse(AnswerTo(FileImport.SeriesOption) ?? "") ?? Preview?.Series;

    internal ReadOptions Options => new UploadEndpoints.ReadQuery(
        AnswerTo("timeZone"), AnswerTo("dateOrder"), AnswerTo("column"), AnswerTo("unit"),
        double.TryParse(AnswerTo("tipDepthMm"), CultureInfo.InvariantCulture, out var depth) ? depth : null,
        AnswerTo("windColumn"), AnswerTo("windUnit"), AnswerTo("temperatureColumn"), AnswerTo("temperatureUnit"), AnswerTo("where")).ToOptions();

    internal string? AnswerTo(string option) => answers.GetValueOrDefault(option);

    /// <summary>Null for an option that the readers have not asked for.</summary>
    internal IReadOnlyList<string>? ChoicesFor(string option) => asked.GetValueOrDefault(option);

    internal void Answer(string option, string? value)
    {
        // A column or a unit means nothing in another series.
        foreach (var stale in answers.Keys.Union(asked.Keys).Where(other => option == FileImport.SeriesOption && other is not ("timeZone" or "dateOrder")).ToList())
        {
            answers.Remove(stale);
            asked.Remove(stale);
        }

        answers.Remove(option);
        if (!string.IsNullOrWhiteSpace(value))
        {
            answers[option] = value.Trim();
        }
    }

    internal void Show(FilePreview preview)
    {
        (Preview, Problem) = (preview, null);
        if (preview.Question is { } question)
        {
            asked[question.Option] = question.Choices;
        }

        Outline = preview.Understood?.Outline is { Points.Count: > 0 } outline
            ? new Plot($"Preview of {name}", PlotAxis.Time, new PlotAxis(outline.Label),
                [LineLayer.Of(outline.Label, outline.Points, point => point.Time, point => point.Value)])
            : null;
    }

    internal void Release()
    {
        Staged?.Dispose();
        Staged = null;
    }
}
