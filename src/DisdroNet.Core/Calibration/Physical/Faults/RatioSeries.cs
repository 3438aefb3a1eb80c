using System.Runtime.CompilerServices;
using DisdroNet.Core.Calibration.Physical.Fitting;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>A run of blocks in which the sensor reads higher against a reference than it does elsewhere, or lower.</summary>
/// <param name="End">Just past the last block.</param>
/// <param name="Value">The difference in ln(sensor / reference).</param>
/// <param name="Sigma">Its standard deviation by chance.</param>
internal sealed record Shift(RatioSeries Series, int First, int End, double Value, double Sigma)
{
    public int Count => End - First;

    /// <summary>The χ² that it explains.</summary>
    public double Strength => Numeric.Square(Value / Sigma);

    public Period Period => Series.PeriodOf(First, End);

    /// <summary>Whether it runs to an end of the series, so that either it or the rest could be the odd one.</summary>
    public bool IsAtEdge => First == 0 || End == Series.Count;

    /// <summary>For a shift at an edge: the same thing, told of the other blocks.</summary>
    public Shift Complement => First == 0 ? new(Series, End, Series.Count, -Value, Sigma) : new(Series, 0, First, -Value, Sigma);
}

/// <summary>
/// The ratio of sensor to reference through time. A shift is measured beside a free dependence on drop size,
/// so a provisional law that a fault has pulled askew neither hides that fault nor invents another.
/// </summary>
internal sealed class RatioSeries
{
    /// <summary>A shift must exceed this many standard deviations, since thousands of runs are tried.</summary>
    private const double Threshold = 4.5;

    /// <summary>How far sound instruments wander against each other for a while, at the least.</summary>
    private const double OrdinaryWander = 0.025;

    /// <summary>The same for instruments a kilometre apart. It grows with the root of the distance.</summary>
    private const double WanderAtOneKm = 0.25;

    /// <summary>No doubt of the background excuses a sensor that reports rain in clear air.</summary>
    private const double LargestDoubt = 0.2;

    /// <summary>The χ² that a second change must explain.</summary>
    private const double CostOfReturn = 10;

    private const double SizeEffectSigma = 0.5;

    /// <summary>The reference's own sampling noise comes on top of the sensor's.</summary>
    private const double NoiseAllowance = 1.3;

    private readonly double wander;
    private readonly double[] sizes;
    private readonly double[] weightSums;
    private readonly double[] sizeSums;
    private readonly double[] valueSums;
    private readonly double[] doubtSums;
    private readonly double sizePrecision;

    /// <param name="ignored">Blocks that are to have no say.</param>
    public RatioSeries(Residuals residuals, Shift? ignored = null)
    {
        Residuals = residuals;
        var known = residuals.KnownVariances();
        var excess = Scatter.ExcessBetweenNeighbours(residuals.Values, known);
        Weights = Numeric.Tabulate(Count, k => (k >= ignored?.First && k < ignored.End ? 1e-9 : 1) / (NoiseAllowance * known[k] + excess));
        wander = Numeric.Hypot(OrdinaryWander, Reference.TiltUncertainty / 2, Math.Sqrt(excess) / 2)
            + WanderAtOneKm * Math.Sqrt(Reference.DistanceM / 1000);

        sizes = Centred(Residuals.FromNeighbours(residuals.Moments.LogSizes));
        sizePrecision = Numeric.Dot(Numeric.Times(sizes, sizes), Weights) + 1 / Numeric.Square(SizeEffectSigma);
        Values = WithoutSizeEffect(residuals.Values);
        (weightSums, sizeSums, valueSums) = (RunningSums(Numeric.Tabulate(Count, _ => 1)), RunningSums(sizes), RunningSums(Values));
        doubtSums = RunningSums(residuals.SharedDoubts());
    }

    public Residuals Residuals { get; }

    public Reference Reference => Residuals.Collocation.Reference;

    public List<Block> Blocks => Residuals.Collocation.Blocks;

    public int Count => Residuals.Count;

    public double[] Weights { get; }

    /// <summary>The residuals, less their mean and their dependence on drop size.</summary>
    public double[] Values { get; }

    public Period PeriodOf(int first, int end) => Blocks[first].Period.Hull(Blocks[end - 1].Period);

    /// <summary>The strongest shift of one sign that is too large to be ordinary. Null where there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Shift? Strongest(int sign)
    {
        var (best, bestFirst, bestEnd) = (Threshold * Threshold, 0, 0);
        var shortest = Reference is GaugeReference ? 1 : 2;
        for (var first = 0; first < Count; first++)
        {
            for (var end = first + shortest; end <= Count - (first == 0 ? shortest : 0); end++)
            {
                var (pull, precision) = (sign * (valueSums[end] - valueSums[first]), PrecisionOf(first, end));
                if (pull > 0 && pull * pull > best * precision && pull / precision > Threshold * OrdinaryShift(first, end))
                {
                    (best, bestFirst, bestEnd) = (pull * pull / precision, first, end);
                }
            }
        }

        return bestEnd == 0 ? null : SnappedToEdge(ShiftOf(bestFirst, bestEnd));
    }

    /// <summary>The shift of the blocks whose middles lie in a period. Null where none does, or too few do not.</summary>
    public Shift? ShiftIn(Period period)
    {
        var first = Blocks.FindIndex(block => period.Contains(block.Period.Middle()));
        var end = Blocks.FindLastIndex(block => period.Contains(block.Period.Middle())) + 1;
        return first < 0 || Count - (end - first) < 2 ? null : ShiftOf(first, end);
    }

    /// <summary>The χ² that a multiple of this pattern would explain, and the multiple.</summary>
    public (double Strength, double Multiple) Explain(double[] pattern)
    {
        var weighted = Numeric.Times(WithoutSizeEffect(pattern), Weights);
        var (pull, precision) = (Numeric.Dot(Numeric.Times(pattern, Weights), Values), Numeric.Dot(weighted, pattern) + 1e-9);
        return (pull * pull / precision, pull / precision);
    }

    /// <summary>The residuals about the level and size effect that remain once a fault with this effect is allowed for.</summary>
    public double[] DeparturesGiven(double[] effect)
    {
        var departures = (double[])Values.Clone();
        Numeric.AddScaled(departures, effect, 1);
        Numeric.AddScaled(departures, WithoutSizeEffect(effect), -1);
        return departures;
    }

    // One change is likelier than a change and a return that the data barely show.
    private Shift SnappedToEdge(Shift shift)
    {
        var extended = shift.First < Count - shift.End ? ShiftOf(0, shift.End) : ShiftOf(shift.First, Count);
        return !shift.IsAtEdge && extended.Value * shift.Value > 0 && extended.Strength > shift.Strength - CostOfReturn ? extended : shift;
    }

    // One standard deviation of a shift without any fault. Only the first term shrinks as the run grows.
    private double OrdinaryShift(int first, int end)
    {
        var (weight, doubt) = (weightSums[end] - weightSums[first], doubtSums[end] - doubtSums[first]);
        var doubtAgainstRest = doubt / weight - (doubtSums[^1] - doubt) / Math.Max(weightSums[^1] - weight, 1e-9);
        return Numeric.Hypot(1 / Math.Sqrt(PrecisionOf(first, end)), wander, Math.Min(Numeric.Hypot(doubtAgainstRest, doubt / weight / 2), LargestDoubt));
    }

    private Shift ShiftOf(int first, int end) =>
        new(this, first, end, (valueSums[end] - valueSums[first]) / PrecisionOf(first, end), 1 / Math.Sqrt(PrecisionOf(first, end)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PrecisionOf(int first, int end)
    {
        var (weight, size) = (weightSums[end] - weightSums[first], sizeSums[end] - sizeSums[first]);
        var precision = weight - weight * weight / weightSums[^1] - size * size / sizePrecision;
        return precision > 1e-6 ? precision : 1e-6;
    }

    private double[] Centred(double[] values)
    {
        var mean = Numeric.Dot(values, Weights) / Numeric.Sum(Weights);
        return Numeric.Tabulate(Count, k => values[k] - mean);
    }

    private double[] WithoutSizeEffect(double[] values)
    {
        var rest = Centred(values);
        Numeric.AddScaled(rest, sizes, -Numeric.Dot(Numeric.Times(rest, sizes), Weights) / sizePrecision);
        return rest;
    }

    private double[] RunningSums(double[] values)
    {
        var sums = new double[Count + 1];
        for (var k = 0; k < Count; k++)
        {
            sums[k + 1] = sums[k] + Weights[k] * values[k];
        }

        return sums;
    }
}
