using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>Finds γ for the estimators of Lane et al. (2014).</summary>
internal static class ExponentSearch
{
    /// <summary>A sensor that responds to D^10, far beyond kinetic energy.</summary>
    public const double Least = 0.3;

    /// <summary>A sensor that responds to D.</summary>
    public const double Most = 3;

    private const double Tolerance = 1e-7;

    public static IReadOnlyList<double> Scan { get; } = Generate.LogSpaced(49, Math.Log10(Least), Math.Log10(Most));

    /// <summary>Section 6.2 and Figure 14: of the exponents at which a_A = a_B, the one with the least error. Null where there is none.</summary>
    public static PowerLaw? SolveEquation16(Func<double, ErrorFunction> errorAt) =>
        Zeros(gamma => errorAt(gamma) is var error ? Math.Log(error.GaugeA / error.LaserA) : 0)
            .Select(errorAt)
            .MinBy(error => error.Equation16(error.GaugeA, error.LaserA)) is { } best
            ? new PowerLaw(best.GaugeA, best.Gamma)
            : null;

    /// <summary>Section 6.1: the lowest point of the valley. Null where the valley falls lower towards an end of the scan.</summary>
    public static PowerLaw? SolveEquation7(Func<double, ErrorFunction> errorAt, double lambda)
    {
        double Floor(double gamma) => ValleyFloor(errorAt(gamma), lambda).Error;

        var lowest = Minima(Floor).Prepend(Least).Prepend(Most).MinBy(Floor);
        return lowest is Least or Most ? null : new PowerLaw(ValleyFloor(errorAt(lowest), lambda).A, lowest);
    }

    /// <summary>The coefficient with the least Eq. 7 at one exponent, which lies between a_A and a_B.</summary>
    public static (double A, double Error) ValleyFloor(ErrorFunction error, double lambda)
    {
        var a = lambda == 1
            ? error.GaugeA
            : Math.Exp(Minimum(log => error.Equation7(Math.Exp(log), lambda), Math.Log(error.GaugeA), Math.Log(error.LaserA)));
        return (a, error.Equation7(a, lambda));
    }

    /// <summary>Every exponent at which a function changes sign along the scan.</summary>
    public static IEnumerable<double> Zeros(Func<double, double> function)
    {
        var values = Scan.Select(function).ToList();
        for (var i = 1; i < Scan.Count; i++)
        {
            if (values[i - 1] * values[i] <= 0 && Brent.TryFindRoot(gamma => Finite(function(gamma)), Scan[i - 1], Scan[i], Tolerance, 40, out var zero))
            {
                yield return zero;
            }
        }
    }

    /// <summary>Every exponent inside the scan at which a function has a local minimum.</summary>
    public static IEnumerable<double> Minima(Func<double, double> function)
    {
        var values = Scan.Select(function).ToList();
        return Enumerable.Range(1, Scan.Count - 2)
            .Where(i => values[i] < values[i - 1] && values[i] <= values[i + 1])
            .Select(i => Minimum(function, Scan[i - 1], Scan[i + 1]));
    }

    // The root finder throws on a NaN, and gives up cleanly on a jump.
    private static double Finite(double value) => double.IsFinite(value) ? value : 1;

    /// <summary>Golden-section search. Unlike the library's, it stays inside its ends, which may be equal or in either order.</summary>
    private static double Minimum(Func<double, double> function, double far, double near)
    {
        const double share = 1 / Constants.GoldenRatio;
        var best = double.Lerp(far, near, share);
        var least = function(best);
        while (Math.Abs(near - far) is > Tolerance and < double.PositiveInfinity)
        {
            var probe = double.Lerp(near, far, share);
            var value = function(probe);
            (far, near, best, least) = value < least ? (best, far, probe, value) : (near, probe, best, least);
            (far, near) = Math.Abs(best - far) > Math.Abs(best - near) ? (far, near) : (near, far);
        }

        return best;
    }
}
