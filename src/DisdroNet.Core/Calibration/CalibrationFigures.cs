namespace DisdroNet.Core.Calibration;

/// <summary>The numbers behind the plots that show how a method reached its result.</summary>
/// <param name="Crossing">Figure 14 of Lane et al. (2014); empty for other methods.</param>
public sealed record CalibrationFigures(IReadOnlyList<ErrorSurface> Surfaces, IReadOnlyList<CrossingPoint> Crossing);

/// <summary>An error function on a grid.</summary>
/// <param name="Errors">A row for each value of <paramref name="Y"/>; null where the function has no finite value.</param>
/// <param name="SolutionX">With <paramref name="SolutionY"/>, where the method's answer lies.</param>
public sealed record ErrorSurface(
    string Title, SurfaceAxis X, SurfaceAxis Y, IReadOnlyList<IReadOnlyList<double?>> Errors, double SolutionX, double SolutionY);

/// <param name="Label">The quantity with its unit, such as "a (m³)".</param>
public sealed record SurfaceAxis(string Label, IReadOnlyList<double> Values, bool IsLogarithmic);

/// <summary>The coefficient that suits the gauge best (a_A) and the one that suits the laser best (a_B) at one exponent, in m³.</summary>
public readonly record struct CrossingPoint(double Gamma, double GaugeA, double LaserA);
