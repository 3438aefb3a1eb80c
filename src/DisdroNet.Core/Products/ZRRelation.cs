using DisdroNet.Core.Calibration;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Products;

/// <summary>Z = a·R^b in the customary units, mm⁶/m³ and mm/h.</summary>
/// <param name="RSquared">The share of the variance of ln Z that the relation explains.</param>
/// <param name="Steps">How many steps it rests on.</param>
/// <param name="Verdict">The worst among those steps.</param>
public sealed record ZRRelation(double A, double B, double RSquared, int Steps, Verdict Verdict)
{
    private const double MmPerHourPerMPerS = 3.6e6;
    private const double LightestMmPerHour = 0.1;
    private const int FewestSteps = 10;

    /// <summary>The ratio of the highest rain rate to the lowest below which the exponent would be guesswork.</summary>
    private const double NarrowestRange = 3;

    /// <summary>Least squares of ln Z on ln R, over the steps of at least 0.1 mm/h with enough drops and none clipped.</summary>
    /// <returns>Null with fewer than ten such steps, or where their rain rates are too alike.</returns>
    public static ZRRelation? Fit(IEnumerable<ProductStep> steps)
    {
        var used = steps.Where(step => step.CanBeFitted && !step.Marks.HasFlag(StepMarks.Saturated) && MmPerHour(step) >= LightestMmPerHour).ToList();
        var logRates = used.Select(step => Math.Log10(MmPerHour(step))).ToArray();
        if (used.Count < FewestSteps || logRates.Max() - logRates.Min() < Math.Log10(NarrowestRange))
        {
            return null;
        }

        var logReflectivities = used.Select(step => step.Distribution!.ReflectivityDbz!.Value.Value / 10).ToArray();
        var (intercept, slope) = MathNet.Numerics.Fit.Line(logRates, logReflectivities);
        var correlation = Correlation.Pearson(logRates, logReflectivities);
        return new ZRRelation(Math.Pow(10, intercept), slope, correlation * correlation, used.Count, used.Min(step => step.Verdict));
    }

    private static double MmPerHour(ProductStep step) => step.Distribution!.WaterFluxMPerS * MmPerHourPerMPerS;
}
