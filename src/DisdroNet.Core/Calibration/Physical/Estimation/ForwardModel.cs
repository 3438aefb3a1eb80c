using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>The forward model's value at one value of the parameters, block by block.</summary>
/// <param name="Rain">The part of the expected reading that the drops make.</param>
/// <param name="Expected">Eq. E10, with the cushion.</param>
/// <param name="Residuals">Eq. E11: about ln(sensor / reference).</param>
/// <param name="Jacobian">The residuals' derivatives by each unknown; null for one that has no effect on this reference.</param>
internal sealed record Prediction(double[] Rain, double[] Expected, double[] Residuals, double[]?[] Jacobian);

/// <summary>Eq. E10 and E11: what one reference should have read in each block, and how far off it is. The kind of rain is held as it is given.</summary>
internal sealed class ForwardModel
{
    /// <summary>Both sides are raised by this many standard deviations of noise, so that a reading near zero has a logarithm.</summary>
    private const double CushionSigmas = 3;

    /// <summary>A reading that is farther than this from what the drops imply says no more than one that is just so far.</summary>
    private const double WildestRatio = 200;

    /// <summary>Offsets can take away no more than leaves this share of the rain, so that the expected reading stays positive.</summary>
    private const double LeastRainShare = 0.25;

    private readonly Problem problem;
    private readonly List<Unknown> unknowns;
    private readonly double[]?[] factors;
    private readonly double[]?[] offsets;
    private readonly double[] floors;
    private readonly double[] logReadings;

    public ForwardModel(Problem problem, List<Unknown> unknowns, BlockRain rain)
    {
        (this.problem, this.unknowns, Rain) = (problem, unknowns, rain);
        bool Bears(Unknown unknown) => (unknown.Reference ?? Reference) == Reference;

        factors = [.. unknowns.ConvertAll(unknown => Bears(unknown) ? unknown.Parameter.Factor?.Invoke(rain) : null)];
        offsets = [.. unknowns.ConvertAll(unknown => Bears(unknown) ? unknown.Parameter.Offset?.Invoke(rain) : null)];
        var cushions = rain.ByBlock(block => CushionSigmas * block.Reading.Noise + Math.Max(0, -block.Reading.Background));
        floors = Numeric.Tabulate(rain.Count, k => Blocks[k].Reading.Background + cushions[k]);
        logReadings = Numeric.Tabulate(rain.Count, k =>
            Math.Log(Math.Clamp(Blocks[k].Reading.Amount + cushions[k], (rain.Amounts[k] + floors[k]) / WildestRatio, (rain.Amounts[k] + floors[k]) * WildestRatio)));
    }

    public BlockRain Rain { get; }

    public Reference Reference => Rain.Collocation.Reference;

    public List<Block> Blocks => Rain.Collocation.Blocks;

    public Prediction At(double[] values)
    {
        var (curve, count) = (new ResponseCurve(problem.Pivot, unknowns, values), Rain.Count);
        var amounts = SumOver(logAmplitude => Rain.Collocation.Kernel.At(curve.LogSizeOf(logAmplitude)).Amount);
        var (logFactors, added) = (Combine(factors, values), Combine(offsets, values));
        var (rain, expected, residuals, byLogRain, byOffset) = (new double[count], new double[count], new double[count], new double[count], new double[count]);
        for (var k = 0; k < count; k++)
        {
            rain[k] = amounts[k] * Math.Exp(logFactors[k]);
            var sum = rain[k] + floors[k] + added[k];
            var isLeast = sum < LeastRainShare * rain[k];
            expected[k] = isLeast ? LeastRainShare * rain[k] : sum;
            residuals[k] = Math.Log(expected[k]) - logReadings[k];
            (byLogRain[k], byOffset[k]) = isLeast ? (1, 0) : (rain[k] / sum, 1 / sum);
        }

        var jacobian = new double[]?[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            jacobian[i] = factors[i] is { } factor ? Numeric.Times(factor, byLogRain) : offsets[i] is { } offset ? Numeric.Times(offset, byOffset) : null;
        }

        var byAmount = Numeric.Tabulate(count, k => byLogRain[k] / amounts[k]);
        foreach (var place in curve.Places)
        {
            jacobian[place] = Numeric.Times(byAmount, SumOver(logAmplitude =>
            {
                var (amount, power) = Rain.Collocation.Kernel.At(curve.LogSizeOf(logAmplitude));
                return amount * power * curve.ShapeOf(place, logAmplitude);
            }));
        }

        return new Prediction(rain, expected, residuals, jacobian);
    }

    /// <summary>The reading that the drops imply, with what is known of the sensor and nothing of the reference's errors.</summary>
    public double[] BySensorAlone(double[] values) =>
        At(Numeric.Tabulate(values.Length, i => unknowns[i].Reference is null ? values[i] : 0)).Rain;

    private double[] SumOver(Func<double, double> ofLogAmplitude)
    {
        var sums = Rain.SumOver(Numeric.Tabulate(problem.Bins.Count, bin => ofLogAmplitude(problem.Bins.LogAmplitudes[bin])));
        Numeric.AddScaled(sums, Rain.DropsAtThreshold, ofLogAmplitude(problem.Bins.LogThreshold));
        return sums;
    }

    private double[] Combine(double[]?[] columns, double[] values)
    {
        var sum = new double[Rain.Count];
        for (var i = 0; i < columns.Length; i++)
        {
            if (columns[i] is { } column)
            {
                Numeric.AddScaled(sum, column, values[i]);
            }
        }

        return sum;
    }
}
