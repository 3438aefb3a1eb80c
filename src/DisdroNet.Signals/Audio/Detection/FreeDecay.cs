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
    private const double OutlierDeviations = 4;

    private readonly double[][] terms;
    private readonly double[][] background;
    private readonly Range pulse;
    private readonly Range ringing;
    private readonly double[] weights;
    private Matrix<double>? backgroundOfTerms;

    public FreeDecay(Ringing impact, Timebase timebase, double mainsHz)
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
        var humHz = Enumerable.Range(1, HumRemover.Harmonics).Select(harmonic => harmonic * mainsHz).ToList();
        background =
        [
            Array.ConvertAll(times, _ => 1.0),
            Array.ConvertAll(times, time => time / Ringing.AfterS),
            .. humHz.Select(hz => Array.ConvertAll(times, time => double.SinPi(2 * hz * time))),
            .. humHz.Select(hz => Array.ConvertAll(times, time => double.CosPi(2 * hz * time))),
        ];

        pulse = times.Count(time => time < -PulseReachS)..times.Count(time => time < PulseReachS);
        ringing = pulse.End..times.Count(time => time < PulseReachS + RingingS);
        weights = new double[times.Length];
        weights.AsSpan(ringing).Fill(1);
    }

    /// <summary>The terms' products in smoothed white noise, up to a factor.</summary>
    public static Matrix<double> NoiseMoments(Timebase timebase)
    {
        // The correlations of samples that are one and two apart.
        var one = Math.Exp(-Math.Pow(2 * Window.SmoothingS * timebase.RateHz, -2));
        var two = Math.Pow(one, 4);
        var scale = Math.Pow(timebase.RateHz * UnitS, 2);
        return Matrix<double>.Build.DenseOfRowArrays(
            [1, 0, 2 * (one - 1) * scale, 0],
            [0, (1 - two) / 2 * scale, 0, 0],
            [2 * (one - 1) * scale, 0, (6 - 8 * one + 2 * two) * scale * scale, 0],
            [0, 0, 0, 0]);
    }

    public static Resonator ResonatorOf(Vector<double> coefficients, int polarity) =>
        new(coefficients[1] * UnitS, coefficients[2] * UnitS * UnitS, coefficients[3] / UnitS, polarity);

    /// <summary>The terms' products over the first milliseconds of ringing, about their means.</summary>
    public Matrix<double> FirstMoments() => Moments(background[..1]).Moments;

    /// <summary>Leaves out the points that are far from obeying these coefficients, and gives the terms' weighted products.</summary>
    public Matrix<double> Reweigh(Vector<double> coefficients)
    {
        var force = Force(coefficients);
        var deviation = Math.Max(1e-9, Math.Max(Robust.Deviation(force), Robust.Deviation(force.AsSpan(ringing))));
        Array.Fill(weights, 1 / (deviation * deviation));

        // Another drop's pulse also spoils the points on its skirts.
        for (var i = 0; i < weights.Length; i++)
        {
            if (Math.Abs(force[i]) >= OutlierDeviations * deviation)
            {
                weights.AsSpan(Math.Max(0, i - 2)..Math.Min(weights.Length, i + 3)).Clear();
            }
        }

        weights.AsSpan(pulse).Clear();
        (var moments, backgroundOfTerms) = Moments(background);
        return moments;
    }

    /// <summary>The drop's own force, with its sign; and beyond the noise, the strongest force against it and the force left in its ringing.</summary>
    public (double Push, double Pull, double Remainder) Outcome(Vector<double> coefficients, double leastNoise)
    {
        var force = Force(coefficients);
        var noise = Math.Max(leastNoise, Robust.Deviation(force.AsSpan(..pulse.Start)));
        var push = TensorPrimitives.MaxMagnitude<double>(force.AsSpan(pulse));
        var pull = force[pulse].Max(value => push > 0 ? -value : value);
        return (push, pull - 2 * noise, Robust.Deviation(force.AsSpan(ringing)) - 1.5 * noise);
    }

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
            TensorPrimitives.Subtract(force, Robust.Median(force), force);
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
