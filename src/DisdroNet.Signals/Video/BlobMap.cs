namespace DisdroNet.Signals.Video;

/// <summary>A round patch of light, in the frame's pixels.</summary>
/// <param name="Diameter">At half its maximum.</param>
internal readonly record struct Spot(double X, double Y, double Diameter)
{
    public double DistanceTo(double x, double y) => Math.Sqrt((x - X) * (x - X) + (y - Y) * (y - Y));
}

/// <summary>Finds compact bright patches in a filtered image, through a table of running sums.</summary>
internal sealed class BlobMap
{
    private const double SurroundDiameters = 1.5;

    private readonly CellGrid grid;
    private readonly float[] values;
    private readonly double[] sums;

    public BlobMap(CellGrid grid, float[] values)
    {
        (this.grid, this.values) = (grid, values);
        var stride = grid.Columns + 1;
        sums = new double[stride * (grid.Rows + 1)];
        for (var row = 0; row < grid.Rows; row++)
        {
            double rowSum = 0;
            for (var column = 0; column < grid.Columns; column++)
            {
                rowSum += values[row * grid.Columns + column];
                sums[(row + 1) * stride + column + 1] = sums[row * stride + column + 1] + rowSum;
            }
        }
    }

    /// <summary>How far a patch outshines the brightest of its four sides. The edges and corners of a lawn score nothing.</summary>
    public double Contrast(Spot spot) => Mean(spot.X, spot.Y, spot.Diameter) - Surround(spot);

    /// <summary>The patch of a given size with the most contrast within some distance, beyond what the scenery has there.</summary>
    public (Spot Spot, double Contrast) Strongest(Spot around, double reach, BlobMap? scenery)
    {
        var best = (Spot: around, Contrast: 0.0);
        var step = Math.Max(1, (int)(around.Diameter / grid.CellSize / 3));
        for (var row = 0; row < grid.Rows; row += step)
        {
            for (var column = 0; column < grid.Columns; column += step)
            {
                var spot = around with { X = grid.XOf(column), Y = grid.YOf(row) };
                if (around.DistanceTo(spot.X, spot.Y) <= reach && Mean(spot.X, spot.Y, spot.Diameter) > best.Contrast)
                {
                    // Twice the scenery's, since daylight may have grown since it was seen.
                    var contrast = Contrast(spot) - 2 * Math.Max(0, scenery?.Contrast(spot) ?? 0);
                    best = contrast > best.Contrast ? (spot, contrast) : best;
                }
            }
        }

        return best;
    }

    /// <summary>Moves a spot to the centre of its light, to a fraction of a pixel.</summary>
    public Spot Centred(Spot spot)
    {
        const int passes = 5;
        var background = Surround(spot);
        for (var pass = 0; pass < passes; pass++)
        {
            spot = Centroid(spot, background);
        }

        return spot;
    }

    private Spot Centroid(Spot spot, double background)
    {
        var radius = Math.Max(1.2 * spot.Diameter, 2 * grid.CellSize);
        var (left, right) = Span(spot.X - grid.Left, 2 * radius, grid.Columns);
        var (top, bottom) = Span(spot.Y - grid.Top, 2 * radius, grid.Rows);
        double total = 0, sumX = 0, sumY = 0;
        for (var row = top; row < bottom; row++)
        {
            for (var column = left; column < right; column++)
            {
                var (dx, dy) = (grid.XOf(column) - spot.X, grid.YOf(row) - spot.Y);
                var taper = Math.Max(0, 1 - (dx * dx + dy * dy) / (radius * radius));
                var weight = taper * Math.Max(0, values[row * grid.Columns + column] - background);
                (total, sumX, sumY) = (total + weight, sumX + weight * dx, sumY + weight * dy);
            }
        }

        return total > 0 ? spot with { X = spot.X + sumX / total, Y = spot.Y + sumY / total } : spot;
    }

    private double Surround(Spot spot)
    {
        var (x, y, side) = spot;
        var away = SurroundDiameters * Math.Max(side, grid.CellSize);
        return Math.Max(Math.Max(Mean(x - away, y, side), Mean(x + away, y, side)), Math.Max(Mean(x, y - away, side), Mean(x, y + away, side)));
    }

    /// <summary>The mean in a square; zero outside the image.</summary>
    private double Mean(double x, double y, double side)
    {
        var (left, right) = Span(x - grid.Left, side, grid.Columns);
        var (top, bottom) = Span(y - grid.Top, side, grid.Rows);
        var (count, stride) = ((right - left) * (bottom - top), grid.Columns + 1);
        return count == 0
            ? 0
            : (sums[bottom * stride + right] - sums[bottom * stride + left] - sums[top * stride + right] + sums[top * stride + left]) / count;
    }

    private (int From, int To) Span(double centre, double side, int cells)
    {
        var length = Math.Max(1, (int)(side / grid.CellSize + 0.5));
        var from = (int)Math.Floor(centre / grid.CellSize - length / 2.0 + 0.5);
        return (Math.Clamp(from, 0, cells), Math.Clamp(from + length, 0, cells));
    }
}
