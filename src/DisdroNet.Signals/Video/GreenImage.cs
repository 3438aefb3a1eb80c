using System.Drawing;

namespace DisdroNet.Signals.Video;

/// <summary>The green excess in part of a frame, averaged over square cells. Positions are in the frame's pixels, a pixel's centre at n + ½.</summary>
internal sealed class GreenImage
{
    private readonly (float OverRed, float OverBlue, float Clipped)[] cells;

    public GreenImage(Frame frame, Rectangle region, int cellSize, CameraResponse camera)
    {
        region.Intersect(new Rectangle(0, 0, frame.Width, frame.Height));
        Grid = new CellGrid(region.Left, region.Top, region.Width / cellSize, region.Height / cellSize, cellSize);
        cells = new (float, float, float)[Grid.Count];

        var share = 1f / (cellSize * cellSize);
        var light = camera.Light;
        long greenSum = 0;
        for (var y = 0; y < Grid.Rows * cellSize; y++)
        {
            var at = 3 * ((region.Top + y) * frame.Width + region.Left);
            foreach (ref var cell in cells.AsSpan(y / cellSize * Grid.Columns, Grid.Columns))
            {
                for (var end = at + 3 * cellSize; at < end; at += 3)
                {
                    var green = frame.Rgb[at + 1];
                    cell.OverRed += share * (light[green] - light[frame.Rgb[at]]);
                    cell.OverBlue += share * (light[green] - light[frame.Rgb[at + 2]]);
                    cell.Clipped += green >= CameraResponse.ClippedValue ? share : 0;
                    greenSum += green;
                }
            }
        }

        Faintest = camera.FaintestOver(greenSum * share / Math.Max(1, cells.Length));
    }

    public CellGrid Grid { get; }

    /// <summary>The faintest spot that the camera can show on this background.</summary>
    public double Faintest { get; }

    /// <summary>Equation 6 in every cell, less any red or blue cast of the whole image, which would hide a faint spot.</summary>
    public float[] Filtered()
    {
        GreenExcess sum = default;
        foreach (var cell in cells)
        {
            sum += new GreenExcess(cell.OverRed, cell.OverBlue);
        }

        var cast = new GreenExcess(Math.Min(0, sum.OverRed), Math.Min(0, sum.OverBlue)) * (1.0 / cells.Length);
        return Array.ConvertAll(cells, cell => (float)(new GreenExcess(cell.OverRed, cell.OverBlue) - cast).Equation6);
    }

    /// <summary>The green excess and the share of clipped pixels, interpolated at a point. Null outside the image.</summary>
    public (GreenExcess Excess, double Clipped)? At(double x, double y)
    {
        var (across, down) = ((x - Grid.Left) / Grid.CellSize - 0.5, (y - Grid.Top) / Grid.CellSize - 0.5);
        if (across < 0 || down < 0 || across >= Grid.Columns - 1 || down >= Grid.Rows - 1)
        {
            return null;
        }

        var first = (int)down * Grid.Columns + (int)across;
        var (a, b, c, d) = (cells[first], cells[first + 1], cells[first + Grid.Columns], cells[first + Grid.Columns + 1]);
        var (right, lower) = (across - (int)across, down - (int)down);
        var (wa, wb, wc, wd) = ((1 - right) * (1 - lower), right * (1 - lower), (1 - right) * lower, right * lower);
        return (
            new GreenExcess(
                wa * a.OverRed + wb * b.OverRed + wc * c.OverRed + wd * d.OverRed,
                wa * a.OverBlue + wb * b.OverBlue + wc * c.OverBlue + wd * d.OverBlue),
            wa * a.Clipped + wb * b.Clipped + wc * c.Clipped + wd * d.Clipped);
    }
}

/// <summary>Where an image's cells lie in the frame.</summary>
internal readonly record struct CellGrid(int Left, int Top, int Columns, int Rows, int CellSize)
{
    public int Count => Columns * Rows;

    public double XOf(int column) => Left + (column + 0.5) * CellSize;

    public double YOf(int row) => Top + (row + 0.5) * CellSize;
}
