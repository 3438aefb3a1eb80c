using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.Fitting;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>Finds the times when the gauge filled and the sensor saw nothing. That needs no calibration.</summary>
internal static class Silences
{
    private const int MostStrayDrops = 2;

    /// <summary>A shower can leave this much at a neighbour's gauge, for each kilometre away, and miss the sensor.</summary>
    private const double NeighbourRainMPerKm = 5e-3;

    /// <summary>Tips that are farther apart than this may be dew.</summary>
    private static readonly TimeSpan SlowestTips = TimeSpan.FromHours(1);

    /// <summary>Within a shorter silence, tips are more likely a draining funnel or a rounded time.</summary>
    private static readonly TimeSpan ShortestOutage = TimeSpan.FromMinutes(1);

    public static IEnumerable<Finding> Find(Collocation collocation, DropRecord drops)
    {
        if (collocation.Reference is not GaugeReference gauge)
        {
            yield break;
        }

        foreach (var run in collocation.Blocks.SplitWhere((earlier, later) => IsSilent(earlier) != IsSilent(later)))
        {
            var depth = run.Sum(block => block.Reading.Amount);
            if (!IsSilent(run[0]) || depth < NeighbourRainMPerKm * gauge.DistanceM / 1000)
            {
                continue;
            }

            var tipping = run[0].Period.Hull(run[^1].Period);
            var silence = new Period(drops.LastBefore(tipping.From), drops.Next(tipping.To, 1)?.From ?? tipping.To);
            var isRain = run.Exists(block => block.Period.Duration / (block.Reading.Amount / gauge.Tips.QuantumM) < SlowestTips);
            var detail = $"The sensor reported no drops while the gauge caught {Wording.Millimetres(depth)}. These data were left out.";
            var flag = new Flag(FlagKind.SensorOutage, silence.Intersect(tipping.Widened(SlowestTips)), detail);
            yield return isRain && (silence.Duration > ShortestOutage || run.Count > 1) ? new Finding(flag, silence.Widened(drops.Step), null) : new Finding(null, silence, gauge);
        }
    }

    private static bool IsSilent(Block block) => block.Drops.Seen <= MostStrayDrops;
}
