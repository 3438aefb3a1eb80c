using DisdroNet.Core.Calibration;
using DisdroNet.Server.Dashboard;

namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>What a result means to someone who wants drop sizes, and what they should do about it.</summary>
/// <param name="Basis">What the headline rests on; null where there is no curve.</param>
/// <param name="Repairs">One for each kind of fault that someone can mend, the latest first.</param>
/// <param name="Advice">What would narrow the band, and what the result had to assume.</param>
public sealed record Answer(string Headline, string? Basis, IReadOnlyList<Repair> Repairs, IReadOnlyList<string> Advice)
{
    /// <summary>The start of the reason in which a weak result states its band, as the headline does.</summary>
    private const string BandReason = "Drop size is uncertain by";

    /// <param name="faults">From the recent rain where the result is locked.</param>
    internal static Answer Of(CalibrationResult result, IReadOnlyList<Flag> faults, bool isLocked)
    {
        var isOutdated = isLocked && faults.Any(fault => fault.Kind switch
        {
            FlagKind.GainStep => fault.Period.To >= result.Span?.To && !result.Flags.Any(known => known.Kind == fault.Kind && known.Period.Overlaps(fault.Period)),
            FlagKind.GainDrift => fault.Period.To > result.Span?.To,
            _ => false,
        });
        var repairs =
            from fault in faults
            group fault by fault.Kind into same
            let action = ActionFor(same.Key)
            where action is not null
            select new Repair(same.MaxBy(fault => fault.Period.To)!, same.Count(), action);
        return new Answer(
            isOutdated ? "The sensor's gain has changed since this result was locked, so drop sizes may be wrong." : HeadlineOf(result),
            result.Curve is { } curve ? BasisOf(result, curve) : null,
            [.. repairs.OrderByDescending(repair => repair.Latest.Period.To)],
            [.. result.Reasons.Where(reason => !reason.StartsWith(BandReason, StringComparison.Ordinal))]);
    }

    // Rounded up, so that the sentence never claims more than the band does.
    private static string HeadlineOf(CalibrationResult result) => (result.Verdict, Math.Ceiling(100 * result.Curve?.WidestHalfWidth ?? 0)) switch
    {
        (Verdict.Calibrated, var percent) => $"Drop sizes are good to ±{percent}% from 0.5 to 4 mm.",
        (Verdict.Weak, var percent) => $"Drop sizes are known only to ±{percent}% from 0.5 to 4 mm.",
        _ => "The drops cannot be sized yet.",
    };

    private static string BasisOf(CalibrationResult result, CalibrationCurve curve)
    {
        const double limit = CalibrationResult.CalibratedHalfWidth;
        var good = curve.Points.Select(point => (point.DiameterM, IsGood: point.HighM <= (1 + limit) * point.DiameterM && point.LowM >= (1 - limit) * point.DiameterM))
            .SkipWhile(point => !point.IsGood).TakeWhile(point => point.IsGood).Select(point => point.DiameterM * 1e4).ToList();
        var part = result.Verdict == Verdict.Weak && good is [var first, .., var last] && Math.Ceiling(first) < Math.Floor(last)
            ? $" From {Math.Ceiling(first) / 10:0.0} to {Math.Floor(last) / 10:0.0} mm it is within ±{100 * limit}%."
            : null;
        var method = result.Method == CalibrationMethod.Lane2014 ? " It is by the paper's method, and holds only if that method's assumptions do." : null;
        return $"That is the 95% band from {result.RainDepthM * 1e3:0.0} mm of rain, {Show.Span(result.Span?.From, result.Span?.To)}.{part}{method}";
    }

    // Fog is listed because a wet or dirty window looks the same. Frost is only weather.
    private static string? ActionFor(FlagKind kind) => kind switch
    {
        FlagKind.Frost or FlagKind.SeriesChanged => null,
        FlagKind.GaugeBlocked => "Clear the gauge's funnel.",
        FlagKind.SensorOutage => "Check the sensor's power, cable and logger.",
        FlagKind.Fog => "Wipe the laser's window, unless there was fog.",
        FlagKind.SensorNoise => "Look for what shakes the sensor or drips on it, and check its cable.",
        FlagKind.ClockOffset => "Set the loggers' clocks to the same time.",
        FlagKind.GainStep => "Check the sensor's amplifier. If the sensor was replaced, log the swap.",
        FlagKind.GainDrift => "Clean the sensor's face, and look for water inside it.",
        FlagKind.ReferencesDisagree => "Check the gauge's tip depth, and the level and siting of each instrument.",
        FlagKind.SwitchBounce => "Replace or debounce the gauge's switch.",
        FlagKind.SensorSaturated => "Lower the sensor's gain, and log that as a swap.",
        FlagKind.PeersDisagree => "Check the gauges of this station and of its peers, and each sensor's area.",
        FlagKind.ModelMismatch => "Check the sensor's model in its settings, and its cover.",
        _ => "Look into this fault.",
    };
}

/// <param name="Count">How often the fault was seen.</param>
public sealed record Repair(Flag Latest, int Count, string Action);
