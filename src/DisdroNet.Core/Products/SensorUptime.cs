using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>The time in which the sensor's count, be it zero, can be believed. This is what tells dry from missing.</summary>
internal sealed class SensorUptime
{
    /// <summary>How far from a tip it is still taken as a sign of rain.</summary>
    private static readonly TimeSpan TipReach = TimeSpan.FromHours(1);

    /// <summary>Loggers that keep only minutes can put tips into a shorter silence by rounding.</summary>
    private static readonly TimeSpan ShortestOutage = TimeSpan.FromMinutes(2);

    private readonly (StepMarks Mark, PeriodSet Periods)[] leftOut;

    public SensorUptime(Station station, ReadOnlyMemory<Tip> tips, IReadOnlyList<CalibrationEpoch> timeline, DropCounter counter, bool silenceIsDry)
    {
        IEnumerable<Period> Flagged(FlagKind kind) =>
            timeline.SelectMany(epoch => epoch.Result.Flags).Where(flag => flag.Kind == kind).Select(flag => flag.Period);

        leftOut =
        [
            (StepMarks.Excluded, new PeriodSet(station.Exclusions)),
            (StepMarks.SensorOutage, new PeriodSet(Flagged(FlagKind.SensorOutage).Concat(SilencesInRain(tips, timeline, counter)))),
            (StepMarks.SensorNoise, new PeriodSet(Flagged(FlagKind.SensorNoise))),
        ];
        Observed = new PeriodSet(silenceIsDry ? [Period.Always] : counter.Witnessed()).Except(new PeriodSet(leftOut.SelectMany(entry => entry.Periods)));
    }

    public PeriodSet Observed { get; }

    /// <summary>Why parts of a period were left out.</summary>
    public StepMarks MarksOf(Period period)
    {
        var marks = StepMarks.None;
        foreach (var (mark, periods) in leftOut)
        {
            marks |= periods.Overlaps(period) ? mark : StepMarks.None;
        }

        return marks;
    }

    /// <summary>One tip can be a funnel draining. Two in one silence are a bucketful that the sensor did not see.</summary>
    private static IEnumerable<Period> SilencesInRain(ReadOnlyMemory<Tip> tips, IReadOnlyList<CalibrationEpoch> timeline, DropCounter counter)
    {
        for (var i = 1; i < tips.Length; i++)
        {
            var (first, second) = (tips.Span[i - 1], tips.Span[i]);
            var ahead = timeline.LastOrDefault(epoch => epoch.Period.Contains(second.Time))?.Result.GaugeClockAhead ?? TimeSpan.Zero;
            var filling = new Period(first.Time - first.Interval - ahead, second.Time - ahead);
            var silence = counter.SilenceAround(filling.To);
            if (second.Time - first.Time <= TipReach && silence.From <= filling.From && filling.To <= silence.To && silence.Duration >= ShortestOutage)
            {
                yield return silence.Intersect(new Period(filling.From - TipReach, filling.To + TipReach));
            }
        }
    }
}
