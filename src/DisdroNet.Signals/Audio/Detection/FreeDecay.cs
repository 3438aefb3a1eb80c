using System.Numerics.Tensors;
using DisdroNet.Signals.Audio.Filters;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>One impact's part in <see cref="ResonatorFit"/>: the terms of Eq. 2 around it, and the offset and hum that are its own.</summary>
internal sealed class FreeDecay
{
    /// <summary>x, x′, x″ and ∫x, with time in milliseconds so that they are alike in size.</summary>
    public const int Terms = 4;
    public const int TermsWithoutLeak = 3;

    private const double UnitS = 1e-3;
    private const double PulseReachS = 0.55e-3;
    private const double RingingS = 3e-3;
    private const double OutlierDeviations = 4.7;

    private static readonly double[] HumHz = [50, 60, 150, 180];

    private readonly double[][] terms;
    private readonly double[][] background;
    private readonly Range pulse;
    private readonly Range ringing;
    private readonly double[] weights;
    private Matrix<double>? backgroundOfTerms;

    public FreeDecay(Ringing impact, Timebase timebase)
    {
        var signal = impact.Signal;
        var stride = Math.Max(1, (int)(Window.SmoothingS * timebase.RateHz));
        var indices = Enumerable.Range(0, (signal.Length - 2) / stride).Select(point => 1 + point * stride).ToArray();
        var times = Array.ConvertAll(indices, index => timebase.Seconds(index) - Ringing.BeforeS);
        var (perUnit, sum) = (timebase.RateHz * UnitS, 0.0);
        var integral = Array.ConvertAll(signal, sample => (sum += sample - signal[0]) - (sample - signal[0]) / 2);
        terms =
        [
            Array.ConvertAll(indices, i => (double)signal[i] - signal[0]),
            Array.ConvertAll(indices, i => (signal[i + 1] - signal[i - 1]) * perUnit / 2),
            Array.ConvertAll(indices, i => Envelope.CurvatureAt(signal, i) * perUnit * perUnit),
            Array.ConvertAll(indices, i => integral[i] / perUnit),
        ];
        background =
        [
            Array.ConvertAll(times, _ => 1.0),
            Array.ConvertAll(times, time => time / Ringing.AfterS),
            .. HumHz.Select(hz => Array.ConvertAll(times, time => double.SinPi(2 * hz * time))),
            .. HumHz.Select(hz => Array.ConvertAll(times, time => double.CosPi(2 * hz * time))),
        ];

        pulse = times.Count(time => time < -PulseReachS)..times.Count(time => time < PulseReachS);
        ringing = pulse.End..times.Count(time => time < PulseReachS + RingingS);
        weights = new double[times.Length];
        weights.AsSpan(ringing).Fill(1);
    }

    /// <summary>The terms' products in smoothed white noise, up to a factor.</summary>
    public static Matrix<double> NoiseMoments { get; } = NoiseMomentsOf(0.5 * Math.Pow(UnitS / Window.SmoothingS, 2));

    public static Resonator ResonatorOf(Vector<double> coefficients, int polarity) =>
        new(coefficients[1] * UnitS, coefficients[2] * UnitS * UnitS, coefficients[3] / UnitS, polarity);

    /// <summary>The terms' products over the first milliseconds of ringing, about their means.</summary>
    public Matrix<double> FirstMoments() => Moments(background[..1]).Moments;

    /// <summary>Weighs each point by how well it obeys these coefficients (Tukey's biweight), and gives the terms' weighted products.</summary>
    public Matrix<double> Reweigh(Vector<double> coefficients)
    {
        var force = Force(coefficients);
        var deviation = Math.Max(1e-9, Math.Max(Deviation(force), Deviation(force[ringing])));
        var trust = Array.ConvertAll(force, value => Math.Pow(Math.Max(0, 1 - Math.Pow(value / (OutlierDeviations * deviation), 2)) / deviation, 2));

        // Another drop's pulse also spoils the points on its skirts.
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = trust.AsSpan(Math.Max(0, i - 2)..Math.Min(trust.Length, i + 3)).Contains(0) ? 0 : trust[i];
        }

        weights.AsSpan(pulse).Clear();
        (var moments, backgroundOfTerms) = Moments(background);
        return moments;
    }

    /// <summary>The drop's own force, with its sign, and the force that is left in its ringing beyond the noise.</summary>
    public (double Push, double Remainder) Outcome(Vector<double> coefficients, double leastNoise)
    {
        var force = Force(coefficients);
        var excess = Deviation(force[ringing]) - 1.5 * Math.Max(leastNoise, Deviation(force[..pulse.Start]));
        return (TensorPrimitives.MaxMagnitude<double>(force.AsSpan(pulse)), Math.Max(0, excess));
    }

    private static Matrix<double> NoiseMomentsOf(double slopePower) => Matrix<double>.Build.DenseOfRowArrays(
        [1, 0, -slopePower, 0],
        [0, slopePower, 0, 0],
        [-slopePower, 0, 3 * slopePower * slopePower, 0],
        [0, 0, 0, 0]);

    private static double Deviation(double[] values) => Robust.DeviationPerMedian * Robust.MedianOf(values.Select(Math.Abs));

    private static void AddScaled(double[][] columns, Vector<double> amounts, double[] sum)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            TensorPrimitives.MultiplyAdd<double>(columns[i], amounts[i], sum, sum);
        }
    }

    private double[] Force(Vector<double> coefficients)
    {
        var force = new double[weights.Length];
        AddScaled(terms, coefficients, force);
        if (backgroundOfTerms is null)
        {
            TensorPrimitives.Subtract(force, Robust.MedianOf(force), force);
        }
        else
        {
            AddScaled(background, -(backgroundOfTerms * coefficients), force);
        }

        return force;
    }

    // What the shapes can explain is taken out of every term first, so that impacts with different hum can be summed.
    private (Matrix<double> Moments, Matrix<double> ShapesOfTerms) Moments(double[][] shapes)
    {
        var (ofShapes, cross) = (Products(shapes, shapes), Products(shapes, terms));
        var ridge = Matrix<double>.Build.DenseIdentity(shapes.Length) * (1e-9 * ofShapes[0, 0] + 1e-30);
        var shapesOfTerms = (ofShapes + ridge).Solve(cross);
        return (Products(terms, terms) - cross.TransposeThisAndMultiply(shapesOfTerms), shapesOfTerms);
    }

    private Matrix<double> Products(double[][] left, double[][] right)
    {
        var (products, weighted) = (Matrix<double>.Build.Dense(left.Length, right.Length), new double[weights.Length]);
        for (var row = 0; row < left.Length; row++)
        {
            TensorPrimitives.Multiply<double>(left[row], weights, weighted);
            for (var column = 0; column < right.Length; column++)
            {
                products[row, column] = TensorPrimitives.Dot<double>(weighted, right[column]);
            }
        }

        return products;
    }
}
