using System.Runtime.CompilerServices;

namespace DisdroNet.Core.Calibration.Physical.Faults;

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

    /// <returns>One setting for all time, or two where a clock was reset. The offset is zero unless the data clearly say otherwise.</returns>
    public static List<ClockSetting> Find(ClockEvidence evidence)
    {
        var shift = BestShift(evidence.Thinned(MostProbes));
        return AcrossReset(evidence, shift) ?? [evidence.Setting(Period.Always, shift)];
    }

    private static TimeSpan BestShift(ClockEvidence evidence)
    {
        if (evidence.Probes.Count < FewestProbes)
        {
            return TimeSpan.Zero;
        }

        var (shift, cost) = Best(evidence, TimeSpan.Zero, Near, TimeSpan.FromSeconds(5));
        if (cost > PlainMatch)
        {
            var (far, farCost) = Best(evidence, TimeSpan.Zero, LargestOffset, TimeSpan.FromSeconds(30));
            shift = farCost < cost && Sigmas(Gains(evidence, shift, far)) > FarSigmas ? far : shift;
        }

        (shift, _) = Best(evidence, shift, TimeSpan.FromSeconds(30), TimeSpan.FromSeconds(1));
        return Sigmas(Gains(evidence, TimeSpan.Zero, shift)) < NearSigmas ? TimeSpan.Zero : shift;
    }

    // Where the best shift suits only the start or the end of the data, the rest may have a shift of its own.
    private static List<ClockSetting>? AcrossReset(ClockEvidence evidence, TimeSpan shift)
    {
        var costs = CostsAt(evidence, shift);
        var excess = Numeric.Tabulate(costs.Length, i => costs[i] - (PlainMatch + Unrelated) / 2);
        var (head, tail) = (LargestPrefix(excess), LargestPrefix([.. excess.AsEnumerable().Reverse()]));
        var isHead = head.Sum > tail.Sum;
        var odd = isHead ? evidence.Probes[..head.Count] : evidence.Probes[^tail.Count..];
        if (odd.Count < FewestProbes || odd.Count > costs.Length - FewestProbes)
        {
            return null;
        }

        var part = (evidence with { Probes = odd }).Thinned(MostProbes);
        var other = BestShift(part);
        if (Sigmas(Gains(part, shift, other)) < FarSigmas || Numeric.Mean(CostsAt(part, other)) > 1.5 * PlainMatch)
        {
            return null;
        }

        // The probes at the reset belong to neither side.
        var (earlier, later) = isHead ? (other, shift) : (shift, other);
        var reset = Math.Clamp(LargestPrefix(Gains(evidence, later, earlier)).Count, 1, costs.Length - 1);
        return
        [
            evidence.Setting(Period.Always with { To = evidence.Probes[reset].Period.From }, earlier),
            evidence.Setting(Period.Always with { From = evidence.Probes[reset + 1].Period.To }, later),
        ];
    }

    private static (int Count, double Sum) LargestPrefix(double[] values)
    {
        var (best, sum) = ((Count: 0, Sum: 0.0), 0.0);
        for (var i = 0; i < values.Length; i++)
        {
            sum += values[i];
            best = sum > best.Sum ? (i + 1, sum) : best;
        }

        return best;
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

    private static double[] CostsAt(ClockEvidence evidence, TimeSpan shift)
    {
        var all = new List<double>();
        ForEachPair(evidence, shift, TimeSpan.Zero, 1, costs => all.Add(costs[0]));
        return [.. all];
    }

    private static double[] Gains(ClockEvidence evidence, TimeSpan from, TimeSpan to)
    {
        var gains = CostsAt(evidence, from);
        Numeric.AddScaled(gains, CostsAt(evidence, to), -1);
        return gains;
    }

    // Student's t.
    private static double Sigmas(double[] gains) => Numeric.Mean(gains) / Math.Sqrt((Numeric.Variance(gains) + 1e-6) / (gains.Length - 1));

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
