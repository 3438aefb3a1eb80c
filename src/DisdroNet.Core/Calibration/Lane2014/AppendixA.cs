using DisdroNet.Core.Physics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>Appendix A of Lane et al. (2014): the calibrations from the gauge and from the laser at one exponent γ_A.</summary>
/// <param name="A">a₁ to a_NA.</param>
/// <param name="B">b₁ to b_NB.</param>
/// <param name="Error">Equation 16 with these coefficients.</param>
internal sealed record AppendixA(double Gamma, double[] A, double[] B, double Error)
{
    private const double WidestDisagreement = 0.05;

    /// <summary>Eq. .</summary>
    public static AppendixA Solve(FramedRain rain, double gamma, int gaugeTerms, int laserTerms)
    {
        // Row k is A_k and row M + k is B_k.
        var gauge = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(1, gaugeTerms).Select(j => rain.GaugeRatios(gamma, j)));
        var laser = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(1, laserTerms).Select(j => rain.LaserRatios(gamma, j)));
        var vectors = gauge.DiagonalStack(laser);

        // The columns span dozens of decades, and the solver needs them alike.
        var scales = vectors.ColumnNorms(2);
        vectors = vectors.NormalizeColumns(2);

        var weights = Vector<double>.Build.Dense([.. rain.Weights, .. rain.Weights]);
        var gammaMatrix = vectors.TransposeThisAndMultiply(vectors.MapIndexed((k, _, value) => weights[k] * value));
        var phi = vectors.TransposeThisAndMultiply(weights);
        var p = gammaMatrix.Solve(phi);

        var coefficients = p.PointwiseDivide(scales).ToArray();
        return new AppendixA(gamma, coefficients[..gaugeTerms], coefficients[gaugeTerms..], weights * (1 - vectors * p).PointwisePower(2));
    }

    /// <summary>
    /// Of the exponents at which D_A and D_B come together over the drops, the one with the least error whose sizes rise with
    /// the amplitude. Single terms must meet, at a_A = a_B; polynomials can only come close. Null where there is none.
    /// </summary>
    public static AppendixA? Converge(FramedRain rain, Lane2014Settings settings)
    {
        AppendixA At(double gamma) => Solve(rain, gamma, settings.GaugeTerms, settings.LaserTerms);

        var tolerance = settings is { GaugeTerms: 1, LaserTerms: 1 } ? 1e-5 : WidestDisagreement;
        return ExponentSearch.Minima(gamma => At(gamma).Disagreement(rain.AllDrops))
            .Select(At)
            .Where(solution => solution.Disagreement(rain.AllDrops) <= tolerance)
            .Where(solution => SizeCurve.Through(rain, amplitude => solution.Diameter(amplitude, settings.Merge)) is not null)
            .MinBy(solution => solution.Error);
    }

    /// <summary>Eq. A-6, D_A.</summary>
    public double GaugeDiameter(double amplitude) => Drop.DiameterOf(Series(A, Math.Pow(amplitude, Gamma)));

    /// <summary>Eq. A-7, D_B. Like D_A, it is negative where its polynomial is.</summary>
    public double LaserDiameter(double amplitude)
    {
        var sum = Series(B, Math.Pow(amplitude, Gamma * FramedRain.LaserExponent));
        return Math.CopySign(Math.Pow(Math.Abs(sum), 1 / (2 - FallSpeedLaw.PowerLawExponent)), sum);
    }

    /// <returns>NaN where either calibration gives no positive size.</returns>
    public double Diameter(double amplitude, DiameterMerge merge) => (GaugeDiameter(amplitude), LaserDiameter(amplitude)) switch
    {
        ( > 0 and var gauge, > 0 and var laser) => merge == DiameterMerge.GeometricMean ? Math.Sqrt(gauge * laser) : (gauge + laser) / 2,
        _ => double.NaN,
    };

    private static double Series(double[] coefficients, double power) => power * Polynomial.Evaluate(power, coefficients);

    /// <summary>The root mean square of the relative difference between D_A and D_B.</summary>
    private double Disagreement(AmplitudeCounts drops) => Math.Sqrt(drops.Sum(amplitude =>
    {
        var (gauge, laser) = (GaugeDiameter(amplitude), LaserDiameter(amplitude));
        return Math.Pow(2 * (gauge - laser) / (Math.Abs(gauge) + Math.Abs(laser)), 2);
    }) / drops.Total);
}
