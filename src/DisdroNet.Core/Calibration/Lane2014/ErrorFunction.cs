namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>The error functions of Lane et al. (2014) at one exponent γ. Coefficients are in m³.</summary>
/// <param name="Gauge">Σ (1 − a·X_k/V₀)² as a function of a.</param>
/// <param name="Laser">Σ (1 − b·Y_k/U_k)² as a function of b = (6a/π)^<paramref name="LaserExponent"/>.</param>
internal sealed record ErrorFunction(double Gamma, Misfit Gauge, Misfit Laser, double LaserExponent)
{
    /// <summary>a_A, the coefficient that suits the gauge best.</summary>
    public double GaugeA => Gauge.BestCoefficient;

    /// <summary>a_B, the coefficient that suits the laser best.</summary>
    public double LaserA => Math.PI / 6 * Math.Pow(Laser.BestCoefficient, 1 / LaserExponent);

    /// <summary>One coefficient for both references, which λ weighs against each other.</summary>
    public double Equation7(double a, double lambda) => lambda * Gauge.At(a) + (1 - lambda) * Laser.At(Math.Pow(6 / Math.PI * a, LaserExponent));

    /// <summary>A coefficient for each reference.</summary>
    public double Equation15(double aA, double aB) => Equation16(aA, aB) / 2;

    /// <summary>Equation 15 as the paper applies it to measured peaks.</summary>
    public double Equation16(double aA, double aB) => Gauge.At(aA) + Laser.At(Math.Pow(6 / Math.PI * aB, LaserExponent));
}

/// <summary>Σ w_k·(1 − c·r_k)² as a function of c. It is a parabola, so three numbers hold it.</summary>
internal readonly record struct Misfit(double BestCoefficient, double Least, double Curvature)
{
    public static Misfit Of(double[] ratios, double[] weights)
    {
        double Sum(Func<double, double> term)
        {
            var sum = 0.0;
            for (var k = 0; k < ratios.Length; k++)
            {
                sum += weights[k] * term(ratios[k]);
            }

            return sum;
        }

        var curvature = Sum(ratio => ratio * ratio);
        var best = Sum(ratio => ratio) / curvature;
        return new Misfit(best, Sum(ratio => (1 - best * ratio) * (1 - best * ratio)), curvature);
    }

    public double At(double coefficient) => Least + Curvature * (coefficient - BestCoefficient) * (coefficient - BestCoefficient);
}
