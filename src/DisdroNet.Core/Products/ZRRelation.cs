using DisdroNet.Core.Calibration;

namespace DisdroNet.Core.Products;

/// <summary>Z = a·R^b in the customary units, mm⁶/m³ and mm/h.</summary>
/// <param name="RSquared">The share of the variance of ln Z that the relation explains.</param>
/// <param name="Steps">How many steps it rests on.</param>
/// <param name="Verdict">The worst among those steps.</param>
public sealed record ZRRelation(double A, double B, double RSquared, int Steps, Verdict Verdict)
{
    /// <summary>Least squares of ln Z on ln R, over the steps of at least 0.1 mm/h with enough drops and none clipped.</summary>
    /// <returns>Null with fewer than ten such steps, or where their rain rates are too alike.</returns>
    public static ZRRelation? Fit(IEnumerable<ProductStep> steps) => StepTally.Of(steps).ZR;
}
