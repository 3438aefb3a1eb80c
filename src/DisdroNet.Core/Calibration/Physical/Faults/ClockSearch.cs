using System.Runtime.CompilerServices;
using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>Amounts that one instrument measured, and the other's running total to hold them against.</summary>
internal sealed record ClockEvidence(List<Reading> Probes, RunningTotal Other, bool ProbesAreOnSensorClock);

/// <summary>
/// Finds the shift of a reference's clock at which its ratio to the sensor changes least from one reading to the next.
/// That measure needs no calibration, and other faults barely move it.
/// </summary>
internal static class ClockSearch
{
    public const int MostProbes = 150;

    private const int FewestProbes = 8;

    /// <summary>Two readings whose ratios differ by more than this, as |a − b|/(a + b), are simply unrelated.</summary>
    private const double Unrelated = 0.3;

    /// <summary>With a mean cost below this the clocks agree, and no distant shift could do better.</summary>
    private const double PlainMatch = 0.09;

    // The gain must stand out by more among the thousands of distant shifts than among the few near ones.
    private const double NearSigmas = 3;
    private const double FarSigmas = 4.5;

    private static readonly TimeSpan Near = TimeSpan.FromMinutes(5);

    /// <summary>Any time zone, and a clock that is twelve hours or a day out.</summary>
    public static TimeSpan LargestOffset { get; } = TimeSpan.FromHours(25);

    /// <returns>How far the reference's clock is ahead of the sensor's; zero unless the data clearly say otherwise.</returns>
    public static TimeSpan Find(ClockEvidence evidence)
    {
        if (evidence.Probes.Count < FewestProbes)
        {
            return TimeSpan.Zero;
        }

        var (shift, cost) = Best(evidence, TimeSpan.Zero, Near, TimeSpan.FromSeconds(5));
        if (cost > PlainMatch)
        {
            var (far, farCost) = Best(evidence, TimeSpan.Zero, LargestOffset, TimeSpan.FromSeconds(30));
            shift = farCost < cost && Improvement(evidence, shift, far) > FarSigmas ? far : shift;
        }

        (shift, _) = Best(evidence, shift, TimeSpan.FromSeconds(30), TimeSpan.FromSeconds(1));
        return Improvement(evidence, TimeSpan.Zero, shift) < NearSigmas ? TimeSpan.Zero : evidence.ProbesAreOnSensorClock ? shift : -shift;
    }

    private static (TimeSpan Shift, double Cost) Best(ClockEvidence evidence, TimeSpan centre, TimeSpan reach, TimeSpan step)
    {
        var totals = new double[2 * (int)(reach / step) + 1];
        ForEachPair(evidence, centre - reach, step, totals.Length, costs => Numeric.AddScaled(totals, costs, 1));
        var best = totals.Length / 2;
        for (var i = 0; i < totals.Length; i++)
        {
            best = totals[i] < totals[best] ? i : best;
        }

        return (centre - reach + best * step, totals[best] / (evidence.Probes.Count - 1));
    }

    // Student's t for paired costs.
    private static double Improvement(ClockEvidence evidence, TimeSpan from, TimeSpan to)
    {
        var (earlier, sign) = from < to ? (from, 1) : (to, -1);
        var gains = new List<double>();
        ForEachPair(evidence, earlier, (to - from).Duration(), 2, costs => gains.Add(sign * (costs[0] - costs[1])));
        var mean = Numeric.Mean([.. gains]);
        var variance = Numeric.Mean(Numeric.Tabulate(gains.Count, i => Numeric.Square(gains[i] - mean)));
        return mean / Math.Sqrt((variance + 1e-6) / (gains.Count - 1));
    }

    /// <summary>Gives the cost of each two neighbouring probes at each of a row of shifts.</summary>
    private static void ForEachPair(ClockEvidence evidence, TimeSpan firstShift, TimeSpan step, int shifts, Action<double[]> take)
    {
        var (starts, ends, ratios, costs) = (new double[shifts], new double[shifts], new double[shifts], new double[shifts]);
        for (var i = 0; i < evidence.Probes.Count; i++)
        {
            var probe = evidence.Probes[i];
            evidence.Other.Sample(probe.Period.From.Ticks + firstShift.Ticks, step.Ticks, starts);
            evidence.Other.Sample(probe.Period.To.Ticks + firstShift.Ticks, step.Ticks, ends);
            Compare(starts, ends, probe.Amount, ratios, costs);
            if (i > 0)
            {
                take(costs);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compare(double[] starts, double[] ends, double amount, double[] lastRatios, double[] costs)
    {
        for (var i = 0; i < costs.Length; i++)
        {
            var (ratio, last) = ((ends[i] - starts[i]) / amount, lastRatios[i]);
            var cost = ratio > 0 && last > 0 ? Math.Abs(ratio - last) / (ratio + last) : Unrelated;
            costs[i] = cost < Unrelated ? cost : Unrelated;
            lastRatios[i] = ratio;
        }
    }
}
