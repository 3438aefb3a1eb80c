using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using MathNet.Numerics.Distributions;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>
/// Eq. E27: counts one sensor's drops above a size, as if they had also passed through the other sensor's spread.
/// Both counts are then blurred alike, and nothing has to be unfolded.
/// </summary>
internal sealed class SizeWindow
{
    /// <summary>A further blur in ln D, about half of a Parsivel's classes, which makes the count a smooth function of the curve.</summary>
    private const double Smoothing = 0.1;

    private readonly double[] chancesAbove;

    /// <param name="spread">The other sensor's.</param>
    /// <param name="slope">Its d ln D / d ln x.</param>
    public SizeWindow(SpreadKernel spread, double slope)
    {
        var offsets = Numeric.Less(Numeric.Scaled(spread.Offsets, slope), spread.LogShift(slope));
        chancesAbove = Numeric.Tabulate(2 * SizeGrid.Points + 1, i => Numeric.Dot(
            spread.Weights, Array.ConvertAll(offsets, offset => Normal.CDF(0, Smoothing, (i - SizeGrid.Points) * SizeGrid.Spacing + offset))));
        Reach = 2 * Numeric.Hypot(Smoothing, slope * spread.Value);
    }

    /// <summary>How far in ln D a size must lie from the sensor's threshold and from its clipping for its count to be whole.</summary>
    public double Reach { get; }

    /// <summary>Counts by bin, at the points of the <see cref="SizeGrid"/>.</summary>
    public static double[] OnGrid(double[] counts, Func<int, double> logSizeOf)
    {
        var grid = new double[SizeGrid.Points];
        for (var bin = 0; bin < counts.Length; bin++)
        {
            if (counts[bin] > 0)
            {
                Numeric.Deposit(grid, SizeGrid.PositionOf(logSizeOf(bin)), counts[bin]);
            }
        }

        return grid;
    }

    public EdgeCount Above(double[] grid, int point)
    {
        double At(int edge) => Numeric.Dot(grid, chancesAbove.AsSpan(SizeGrid.Points - edge));
        var (below, here, above) = (At(point - 1), At(point), At(point + 1));
        return new EdgeCount(here, (below - above) / (2 * SizeGrid.Spacing), (below - 2 * here + above) / Numeric.Square(SizeGrid.Spacing));
    }
}

/// <summary>The drops above a size.</summary>
/// <param name="Density">How many more there would be for each unit by which every ln D rose.</param>
/// <param name="Curvature">The second derivative of the count by ln D.</param>
internal readonly record struct EdgeCount(double Count, double Density, double Curvature)
{
    /// <summary>How many more there would be for each unit of variance that a spread added to ln D, under a curve that keeps the water.</summary>
    public double PerVariance => (Curvature - 3 * Density) / 2;

    public static EdgeCount operator +(EdgeCount left, EdgeCount right) =>
        new(left.Count + right.Count, left.Density + right.Density, left.Curvature + right.Curvature);
}
