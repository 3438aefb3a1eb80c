using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>What a user should know before trusting the products.</summary>
internal static class ProductReport
{
    private static readonly (StepMarks Mark, string Meaning)[] Cautions =
    [
        (StepMarks.Excluded, "lose time to the station's excluded periods"),
        (StepMarks.SensorOutage, "lose time in which the sensor was silent in rain"),
        (StepMarks.SensorNoise, "lose time in which the sensor counted noise"),
        (StepMarks.Saturated, "have clipped peaks, whose drops were larger than stated"),
        (StepMarks.OutOfRange, "leave out peaks of a size that no raindrop has"),
        (StepMarks.Overrun, "have more drops than the dead time can be corrected for"),
        (StepMarks.Spread, "are shorter than the sensor's records, which were spread over them"),
    ];

    public static IEnumerable<string> Lines(ProductSet products)
    {
        var steps = products.Steps;
        int InState(StepState state) => steps.Count(step => step.State == state);

        yield return $"{steps.Count} steps: {InState(StepState.Rain)} with rain ({steps.Sum(step => step.AccumulationM) * 1000:0.##} mm), "
            + $"{InState(StepState.Dry)} dry, {InState(StepState.Missing)} missing, {InState(StepState.Uncalibrated)} uncalibrated.";
        foreach (var (mark, meaning) in Cautions)
        {
            if (steps.Count(step => step.Marks.HasFlag(mark)) is > 0 and var count)
            {
                yield return $"{count} of them {meaning}.";
            }
        }

        foreach (var (period, result) in products.Calibrations.Where(epoch => epoch.Result.Verdict != Verdict.Calibrated))
        {
            var verdict = result.Curve is { } curve ? $"weak (±{100 * curve.WidestHalfWidth:0}%)" : "insufficient: no sizes are stated";
            yield return string.Join(' ', [$"Warning: the calibration for {Describe(period)} is {verdict}.", .. result.Reasons]);
        }

        if (steps.Any(step => step.State == StepState.Uncalibrated && !products.Timeline.Any(epoch => epoch.Period.Overlaps(step.Period))))
        {
            yield return "Warning: the calibration does not hold across a sensor swap or before a gain step, so no sizes are stated there.";
        }
    }

    public static string Describe(Period period) => $"{period.From:yyyy-MM-dd HH:mm} to {period.To:yyyy-MM-dd HH:mm} UTC";
}
