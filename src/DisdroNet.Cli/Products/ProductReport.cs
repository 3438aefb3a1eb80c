using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>What a user should know before trusting the products.</summary>
/// <param name="hasRadar">Whether the station has a reflectivity series.</param>
internal sealed class ProductReport(ProductJob job, ProductFeed feed, bool hasRadar)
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
        (StepMarks.RadarUnconverged, "have no radar variables: the T-matrix does not converge for a drop of over 8 mm at this frequency"),
    ];

    private readonly StepTally tally = new();
    private bool hasDropsOutsideTimeline;

    /// <summary>The feed whose steps the report is of.</summary>
    public ProductFeed Watched => feed with { Steps = feed.Steps.Select(Note) };

    public static string Describe(Period period) => $"{period.From:yyyy-MM-dd HH:mm} to {period.To:yyyy-MM-dd HH:mm} UTC";

    public IEnumerable<string> Lines()
    {
        yield return $"{tally.Count} steps: {tally.CountIn(StepState.Rain)} with rain ({tally.DepthM * 1000:0.##} mm), "
            + $"{tally.CountIn(StepState.Dry)} dry, {tally.CountIn(StepState.Missing)} missing, {tally.CountIn(StepState.Uncalibrated)} uncalibrated.";
        foreach (var (mark, meaning) in Cautions)
        {
            if (tally.CountMarked(mark) is > 0 and var count)
            {
                yield return $"{count} of them {meaning}.";
            }
        }

        foreach (var (period, result) in feed.Calibrations.Where(epoch => epoch.Result.Verdict != Verdict.Calibrated))
        {
            var verdict = result.Curve is { } curve ? $"weak (±{100 * curve.WidestHalfWidth:0}%)" : "insufficient: no sizes are stated";
            yield return string.Join(' ', [$"Warning: the calibration for {Describe(period)} is {verdict}.", .. result.Reasons]);
        }

        if (hasDropsOutsideTimeline)
        {
            yield return "Warning: the calibration does not hold across a sensor swap or before a gain step, so no sizes are stated there.";
        }

        if ((job.Summary == ProductSummary.ZR && tally.ZR is null) || (job.Summary == ProductSummary.RadarFits && tally.RateByReflectivity is null))
        {
            yield return $"There is no {(job.Summary == ProductSummary.ZR ? "Z-R " : "")}relation: the steps with sized rain are too few, or their rates too alike.";
        }

        if (hasRadar && job.Radar is not null)
        {
            yield return RadarBiasDocument.Of(feed.Header, tally) is { } bias
                ? $"The radar reads {bias.BiasDb:+0.0;-0.0} dB against the drops ({bias.LowDb:+0.0;-0.0} to {bias.HighDb:+0.0;-0.0}), in {bias.ComparedS / 3600:0.#} h of rain."
                : feed.Header.ChecksRadar ? "The radar and the sensor have too little rain in common to give the radar's bias."
                : "The radar has a part in the calibration, so its bias is not stated. Add --without-radar for that.";
        }
    }

    private ProductStep Note(ProductStep step)
    {
        tally.Add(step);
        hasDropsOutsideTimeline |= step.State == StepState.Uncalibrated && !feed.Header.Timeline.Any(epoch => epoch.Period.Overlaps(step.Period));
        return step;
    }
}
