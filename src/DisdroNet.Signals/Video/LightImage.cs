using System.Drawing;

namespace DisdroNet.Signals.Video;

/// <summary>The light in part of a frame, averaged over square cells. Positions are in the frame's pixels, a pixel's centre at n + ½.</summary>
internal sealed class LightImage
{
    private readonly Light[] cells;

    public LightImage(Frame frame, Rectangle region, int cellSize, CameraResponse camera)
    {
        region.Intersect(new Rectangle(0, 0, frame.Width, frame.Height));
        Grid = new CellGrid(region.Left, region.Top, region.Width / cellSize, region.Height / cellSize, cellSize);
        cells = new Light[Grid.Count];

        var (rgb, linear, share) = (frame.Rgb, camera.Linear, 1.0 / (cellSize * cellSize));
        long greenSum = 0;
        for (var y = 0; y < Grid.Rows * cellSize; y++)
        {
            var at = 3 * ((region.Top + y) * frame.Width + region.Left);
            foreach (ref var cell in cells.AsSpan(y / cellSize * Grid.Columns, Grid.Columns))
            {
                var (red, green, blue, clipped) = (0f, 0f, 0f, 0);
                for (var end = at + 3 * cellSize; at < end; at += 3)
                {
                    red += linear[rgb[at]];
                    green += linear[rgb[at + 1]];
                    blue += linear[rgb[at + 2]];
                    clipped += rgb[at + 1] >= CameraResponse.ClippedValue ? 1 : 0;
                    greenSum += rgb[at + 1];
                }

                cell += new Light(red, green, blue, clipped) * share;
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
        var cast = Light.Mean(cells).RedAndBlueCast;
        return Array.ConvertAll(cells, cell => (float)(cell - cast).Equation6);
    }

    /// <summary>Interpolated between the four nearest cells.</summary>
    public Light At(double x, double y)
    {
        var across = (x - Grid.Left) / Grid.CellSize - 0.5;
        var down = (y - Grid.Top) / Grid.CellSize - 0.5;
        if (across < 0 || down < 0 || across >= Grid.Columns - 1 || down >= Grid.Rows - 1)
        {
            return Light.Unknown;
        }

        var first = (int)down * Grid.Columns + (int)across;
        var upper = Between(cells[first], cells[first + 1], across - (int)across);
        var lower = Between(cells[first + Grid.Columns], cells[first + Grid.Columns + 1], across - (int)across);
        return Between(upper, lower, down - (int)down);
    }

    private static Light Between(Light from, Light to, double share) => from + (to - from) * share;
}

/// <summary>Where an image's cells lie in the frame.</summary>
internal readonly record struct CellGrid(int Left, int Top, int Columns, int Rows, int CellSize)
{
    public int Count => Columns * Rows;

    public double XOf(int column) => Left + (column + 0.5) * CellSize;

    public double YOf(int row) => Top + (row + 0.5) * CellSize;
}
