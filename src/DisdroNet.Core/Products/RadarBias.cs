using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;
using MathNet.Numerics.Distributions;

namespace DisdroNet.Core.Products;

/// <summary>How much more reflectivity a station's radar measured than its drops give.</summary>
/// <param name="Db">The 95% band holds the calibration's error and the scatter between the two instruments.</param>
/// <param name="Compared">The time in which they were compared.</param>
/// <param name="Verdict">The worst in that time.</param>
public sealed record RadarBias(Estimate Db, TimeSpan Compared, Verdict Verdict);

/// <summary>
/// Compares radar and drops in blocks of steps. A single minute's reflectivity rests on its few largest drops, so its logarithm is
/// too low on average, and the radar sees the drops before they land.
/// </summary>
internal sealed class BiasSum
{
    /// <summary>As many as a reading of the radar has in the calibration.</summary>
    private const int DropsPerBlock = 1000;

    private const int FewestBlocks = 3;

    /// <summary>In dB/km. More costs 1 dB on the way to a gate at 200 m and back. At 94 GHz that is rain of about 3 mm/h.</summary>
    private const double MostAttenuation = 2.5;

    /// <summary>The radar's mean is of the whole step, so the sensor must have watched nearly all of it.</summary>
    private const double LeastCoverage = 0.9;

    /// <summary>Bounds the allowance for blocks that err alike, which a few blocks cannot tell from chance. A judgement.</summary>
    private const double MostPersistence = 0.8;

    private static readonly TimeSpan ShortestBlock = TimeSpan.FromMinutes(5);

    private Block block;
    private int blocks;
    private double sum, squares, ratios, jumps, last, below, above;
    private TimeSpan compared;
    private Verdict verdict = Verdict.Calibrated;

    public void Add(ProductStep step)
    {
        if (step is not { MeasuredReflectivityDbz: { } measured, Distribution.Radar: { } radar, Coverage: >= LeastCoverage } || !double.IsFinite(measured)
            || step.Marks.HasFlag(StepMarks.Frost) || radar.Of(RadarQuantity.AttenuationDbPerKm)!.Value.Value > MostAttenuation)
        {
            return;
        }

        static double Linear(double dbz) => Math.Pow(10, dbz / 10);

        var (value, low, high) = radar.Of(RadarQuantity.ReflectivityDbz)!.Value;
        verdict = step.Verdict < verdict ? step.Verdict : verdict;
        block = new Block(
            block.Drops + step.Drops, block.Time + step.Observed, block.Measured + Linear(measured),
            block.Value + Linear(value), block.Low + Linear(low), block.High + Linear(high));
        if (block.Drops >= DropsPerBlock && block.Time >= ShortestBlock)
        {
            Close();
        }
    }

    public RadarBias? Result()
    {
        if (blocks < FewestBlocks)
        {
            return null;
        }

        // The drops' reflectivity is right on average as a power and not in dB, so its ratios to the radar's are averaged as they are.
        var (mean, scatter) = (-10 * Math.Log10(ratios / blocks), Math.Max(0, squares - sum * sum / blocks));

        // The correlation of successive blocks, from the Durbin–Watson statistic, leaves fewer that are independent.
        var persistence = scatter > 0 ? Math.Clamp(1 - jumps / scatter / 2, 0, MostPersistence) : 0;
        var noise = StudentT.InvCDF(0, 1, blocks - 1, 0.975) * Math.Sqrt(scatter / (blocks - 1) / blocks * (1 + persistence) / (1 - persistence));
        return new RadarBias(new Estimate(mean, mean - double.Hypot(noise, above / blocks), mean + double.Hypot(noise, below / blocks)), compared, verdict);
    }

    private void Close()
    {
        double Over(double linear) => 10 * Math.Log10(linear / block.Value);

        var difference = Over(block.Measured);
        ratios += block.Value / block.Measured;
        jumps += blocks == 0 ? 0 : (difference - last) * (difference - last);
        (blocks, sum, squares, last) = (blocks + 1, sum + difference, squares + difference * difference, difference);
        (below, above, compared) = (below - Over(block.Low), above + Over(block.High), compared + block.Time);
        block = default;
    }

    /// <summary>The reflectivities are sums, in mm⁶/m³.</summary>
    private readonly record struct Block(long Drops, TimeSpan Time, double Measured, double Value, double Low, double High);
}
