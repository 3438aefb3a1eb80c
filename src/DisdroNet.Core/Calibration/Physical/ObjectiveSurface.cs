using System.Globalization;
using DisdroNet.Core.Calibration.Physical.Fitting;

namespace DisdroNet.Core.Calibration.Physical;

/// <summary>The objective about its minimum, against the exponent and the size that a typical amplitude means.</summary>
internal static class ObjectiveSurface
{
    private const int Side = 21;
    private const double ReachSigmas = 5;
    private const double FarthestReach = 0.5;

    public static ErrorSurface Of(Fit fit)
    {
        var (withSize, withGamma) = (fit.CovarianceWith(Parameter.Size), fit.CovarianceWith(Parameter.LogGamma));
        var (sizeVariance, covariance, gammaVariance) = (withSize[Parameter.Size], withSize[Parameter.LogGamma], withGamma[Parameter.LogGamma]);
        var (sizeSteps, gammaSteps) = (Steps(sizeVariance), Steps(gammaVariance));
        var determinant = sizeVariance * gammaVariance - covariance * covariance;

        // Every other parameter moves to where it suits the two best.
        double? ObjectiveAt(double sizeStep, double gammaStep)
        {
            var values = (double[])fit.Values.Clone();
            Numeric.AddScaled(values, withSize, (gammaVariance * sizeStep - covariance * gammaStep) / determinant);
            Numeric.AddScaled(values, withGamma, (sizeVariance * gammaStep - covariance * sizeStep) / determinant);
            return fit.ObjectiveAt(values) is var objective && double.IsFinite(objective) ? objective : null;
        }

        var law = fit.Law;
        double MillimetresAt(double sizeStep) => 1000 * (law with { Size = law.Size + sizeStep }).DiameterOf(law.Pivot);
        return new ErrorSurface(
            "Moment conditions and priors (χ²)",
            new SurfaceAxis("γ", Array.ConvertAll(gammaSteps, step => law.Gamma * Math.Exp(step)), IsLogarithmic: false),
            new SurfaceAxis(
                string.Create(CultureInfo.InvariantCulture, $"Diameter at amplitude {Math.Exp(law.Pivot):G2} (mm)"),
                Array.ConvertAll(sizeSteps, MillimetresAt),
                IsLogarithmic: false),
            Array.ConvertAll(sizeSteps, sizeStep => Array.ConvertAll(gammaSteps, gammaStep => ObjectiveAt(sizeStep, gammaStep))),
            law.Gamma,
            MillimetresAt(0));
    }

    private static double[] Steps(double variance) =>
        Numeric.Tabulate(Side, i => Math.Min(ReachSigmas * Math.Sqrt(variance), FarthestReach) * (2.0 * i / (Side - 1) - 1));
}
