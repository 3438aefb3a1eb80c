using MathNet.Numerics;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>The error functions of Lane et al. (2014) on grids, for drawing. A grid's middle node is the point that it is drawn around.</summary>
internal static class ErrorSurfaces
{
    private const int Nodes = 61;

    /// <summary>Eq. 7 against a and γ: Figures 8 to 10, and 13 on the left.</summary>
    public static ErrorSurface Equation7(Func<double, ErrorFunction> errorAt, double lambda, PowerLaw solution)
    {
        var (a, gamma) = (CoefficientAxis("a", solution.A, decades: 0.6), ExponentsAround(solution.Gamma, share: 0.25));
        return new ErrorSurface(
            FormattableString.Invariant($"Equation 7, λ = {lambda:0.##}"),
            a,
            new SurfaceAxis("γ", gamma, IsLogarithmic: false),
            [.. gamma.Select(errorAt).Select(error => Row(a, value => error.Equation7(value, lambda)))],
            solution.A,
            solution.Gamma);
    }

    /// <summary>Eq. 15 against a_A and a_B, around a coefficient: Figure 11.</summary>
    public static ErrorSurface Equation15(ErrorFunction error, double middleA) => Separate("Equation 15", error.Equation15, error, middleA);

    /// <summary>Eq. 16 against a_A and a_B, around a coefficient: Figure 13 on the right.</summary>
    public static ErrorSurface Equation16(ErrorFunction error, double middleA) => Separate("Equation 16", error.Equation16, error, middleA);

    /// <summary>Figure 14, around an exponent or else over the whole scan.</summary>
    public static IReadOnlyList<CrossingPoint> Crossing(Func<double, ErrorFunction> errorAt, double? gamma) =>
    [
        .. (gamma is { } middle ? ExponentsAround(middle, share: 0.4) : ExponentSearch.Scan)
            .Select(errorAt)
            .Select(error => new CrossingPoint(error.Gamma, error.GaugeA, error.LaserA))
            .Where(point => double.IsFinite(point.GaugeA + point.LaserA)),
    ];

    private static ErrorSurface Separate(string name, Func<double, double, double> equation, ErrorFunction error, double middleA)
    {
        var (gauge, laser) = (CoefficientAxis("a_A", middleA, decades: 0.4), CoefficientAxis("a_B", middleA, decades: 0.4));
        return new ErrorSurface(
            FormattableString.Invariant($"{name}, γ = {error.Gamma:0.000}"),
            gauge,
            laser,
            [.. laser.Values.Select(aB => Row(gauge, aA => equation(aA, aB)))],
            error.GaugeA,
            error.LaserA);
    }

    private static double?[] Row(SurfaceAxis axis, Func<double, double> errorOf) =>
        [.. axis.Values.Select(errorOf).Select(error => double.IsFinite(error) ? error : (double?)null)];

    private static SurfaceAxis CoefficientAxis(string symbol, double middle, double decades) =>
        new($"{symbol} (m³)", Generate.LogSpaced(Nodes, Math.Log10(middle) - decades, Math.Log10(middle) + decades), IsLogarithmic: true);

    private static double[] ExponentsAround(double gamma, double share) => Generate.LinearSpaced(Nodes, (1 - share) * gamma, (1 + share) * gamma);
}
