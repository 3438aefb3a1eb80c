using DisdroNet.Core;

namespace DisdroNet.Server.Dashboard.Links;

/// <summary>The time that a page shows, within all that it could. The presets choose from it.</summary>
/// <param name="Events">Those in the time that is shown, in order.</param>
public sealed record TimeExtent(Period Shown, Period Record, IReadOnlyList<Period> Events)
{
    /// <summary>The steps that a page offers, in seconds.</summary>
    internal static IReadOnlyList<int> StepsS { get; } = [10, 30, 60, 300, 600, 3600, 86_400];

    internal const int UsualStepS = 60;

    /// <summary>A week of minutes.</summary>
    private const int MostSteps = 10_080;

    /// <summary>The step for a span: the usual one, or the shortest that a page can carry.</summary>
    internal static int StepFor(Period span) => StepsS.FirstOrDefault(step => step >= UsualStepS && span.Duration.TotalSeconds <= MostSteps * step, StepsS[^1]);

    /// <summary>The last event that has begun by the end of the view, or else the first.</summary>
    internal Period EventAt(Period view) => Events.LastOrDefault(rain => rain.From < view.To, Events[0]);

    /// <summary>So long a time around the view, or at the end of a longer view. It stays within the record.</summary>
    internal Period Around(Period view, TimeSpan length)
    {
        var end = new[] { view.To, view.From + (view.Duration + length) / 2, Record.From + length }.Max();
        end = end < Record.To ? end : Record.To;
        return new Period(end - length, end).Intersect(Record);
    }
}
