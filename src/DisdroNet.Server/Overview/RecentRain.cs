using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Server.Overview;

/// <summary>The numbers are stored, so they never change.</summary>
internal enum RainSource
{
    Sensor = 0,
    Gauge = 1,

    /// <summary>Drops whose calibration is weak.</summary>
    WeakSensor = 2,
}

/// <summary>The rain rate of the last minutes that a station has reported.</summary>
internal sealed record RecentRain(double RateMmPerH, RainSource Source, DateTime Until)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan SensorSpan = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan GaugeSpan = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan ShortestSpan = TimeSpan.FromMinutes(2);

    // A result trails the data, so a fault that it shows this lately may be going on.
    private static readonly TimeSpan FaultLingers = TimeSpan.FromHours(1);

    /// <summary>An older rate is not the rate now.</summary>
    public static TimeSpan Freshness { get; } = TimeSpan.FromMinutes(10);

    /// <summary>Whether a station's last record is of about now. One far ahead shows a clock by which old rain would pass for new.</summary>
    public static bool IsCurrent(DateTime lastRecordAt, DateTime now) => (now - lastRecordAt).Duration() <= Freshness;

    /// <summary>The records that can bear on the rate at a time.</summary>
    public static Period Needs(DateTime now) => new(now - Freshness - GaugeSpan, now + Minute);

    /// <summary>The start of the minutes whose drops give the rate, for a station whose last record is of this time.</summary>
    public static DateTime DropsFrom(DateTime lastRecordAt) => lastRecordAt.Floor(Minute) - SensorSpan;

    /// <summary>From the drops where their sizes are calibrated, else from the gauge, else from weakly calibrated drops.</summary>
    /// <param name="records">The station's own, within <see cref="Needs"/>.</param>
    /// <param name="result">The calibration in force, with the flags of the latest.</param>
    /// <param name="hasSensorData">Whether the sensor has ever reported, without which its silence does not mean dry.</param>
    /// <returns>Null where neither can tell.</returns>
    public static RecentRain? Of(Station station, Observations records, CalibrationResult? result, bool hasSensorData, DateTime now)
    {
        if (records.Span is not { To: var end } || end < now - Freshness)
        {
            return null;
        }

        var faults = (result?.Flags ?? []).Where(flag => flag.Period.To > end - FaultLingers).Select(flag => flag.Kind).ToList();
        if (faults.Contains(FlagKind.Frost))
        {
            // Snow has no raindrop's size, and the gauge tips when it melts.
            return null;
        }

        var trustsSensor = hasSensorData && !faults.Contains(FlagKind.SensorNoise) && !faults.Contains(FlagKind.SensorOutage);
        var trustsGauge = !faults.Contains(FlagKind.GaugeBlocked) && !faults.Contains(FlagKind.SwitchBounce);
        var drops = trustsSensor ? FromDrops(station, records, result, end.Floor(Minute)) : null;
        return drops?.Source == RainSource.Sensor || !trustsGauge ? drops : FromTips(station, records, end) ?? drops;
    }

    private static RecentRain? FromDrops(Station station, Observations records, CalibrationResult? result, DateTime end)
    {
        var span = new Period(end - SensorSpan, end);

        // The rate is stated without a band or sizes, and the curve keeps the water whatever the spread. The rest would only cost time.
        station = (station with { Sensor = station.Sensor with { Spread = null } }).WithBeamOf(records);
        CalibrationEpoch[] timeline = result is { Curve: { } curve } && !station.SensorSwaps.Any(swap => swap >= result.Span?.To)
            ? [new(Period.Always, result with { Curve = new CalibrationCurve(curve.Points, []), Spread = null })]
            : [];
        var steps = ProductCalculator.Compute(station, records with { Peaks = Rounded(records.Peaks.Span) }, timeline, span, Minute);
        var (depthM, seconds) = (steps.Sum(step => step.AccumulationM ?? 0), steps.Sum(step => step.Observed.TotalSeconds));
        var isBelied = depthM == 0 && !records.Tips.Within(span).IsEmpty;
        return isBelied || seconds < ShortestSpan.TotalSeconds || steps.Any(step => step.State == StepState.Uncalibrated)
            ? null
            : new RecentRain(MmPerH(depthM, seconds), depthM > 0 && result?.Verdict == Verdict.Weak ? RainSource.WeakSensor : RainSource.Sensor, end);
    }

    // Sizing costs by the number of different amplitudes. Eight to an octave give the same water to a few parts in a thousand.
    private static Peak[] Rounded(ReadOnlySpan<Peak> peaks)
    {
        const int step = 1 << 20;
        var rounded = new Peak[peaks.Length];
        for (var i = 0; i < peaks.Length; i++)
        {
            // Sizing takes an amplitude to the centre of a finer bin, so every other one goes just below its middle.
            var bin = BitConverter.SingleToInt32Bits(peaks[i].Amplitude) / step;
            rounded[i] = new Peak(peaks[i].Time, Math.Min(1, BitConverter.Int32BitsToSingle(bin * step + step / 2 - bin % 2)));
        }

        return rounded;
    }

    // The first tip only starts the clock, since its water fell before it. A gauge that does not tip shows nothing, not even that it is dry.
    private static RecentRain? FromTips(Station station, Observations records, DateTime end)
    {
        var span = new Period(end - GaugeSpan, end);
        var tips = records.Tips.Within(span).ToArray();
        if (station.Gauge is not { } gauge || tips is not [{ Time: var start }, ..] || end - start < ShortestSpan || station.Exclusions.Any(span.Overlaps))
        {
            return null;
        }

        var depthM = tips.Where(tip => tip.Time > start).Sum(tip => tip.DepthM ?? gauge.TipDepthM);
        return depthM > 0 ? new RecentRain(MmPerH(depthM, (end - start).TotalSeconds), RainSource.Gauge, end) : null;
    }

    private static double MmPerH(double depthM, double seconds) => Math.Round(depthM * 1e3 / (seconds / 3600), 2);
}
