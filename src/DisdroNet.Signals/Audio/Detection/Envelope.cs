using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// The greatest curvature of a window's smoothed signal in each half millisecond. Curvature is the sensor's acceleration:
/// it jumps at an impact, and is nearly blind to offset and hum.
/// </summary>
internal sealed class Envelope
{
    public const double CellS = 0.5e-3;

    private const int CellsBefore = 8;

    private Envelope(float[] levels, int cellLength)
    {
        (Levels, CellLength) = (levels, cellLength);
        Background = Robust.MagnitudeQuantile(levels, 0.2);
    }

    public float[] Levels { get; }

    public int CellLength { get; }

    /// <summary>The level between drops. In white noise it is about one standard deviation of the curvature.</summary>
    public float Background { get; }

    public static Envelope Of(Window window, Timebase timebase)
    {
        var signal = window.Smooth;
        var cellLength = timebase.Samples(CellS);
        var levels = new float[(signal.Length - 1) / cellLength];
        for (var cell = 1; cell < levels.Length; cell++)
        {
            var part = signal.Slice(cell * cellLength - 1, cellLength + 2);
            var level = 0f;
            for (var i = 2; i < part.Length; i++)
            {
                level = float.MaxNative(level, Math.Abs(part[i] - 2 * part[i - 1] + part[i - 2]));
            }

            levels[cell] = level;
        }

        return new Envelope(levels, cellLength);
    }

    public static float CurvatureAt(ReadOnlySpan<float> signal, int index) => signal[index + 1] - 2 * signal[index] + signal[index - 1];

    /// <summary>The highest level in the 4 ms before a cell, leaving out its neighbour, in which the same impact may have begun.</summary>
    public float HighestBefore(int cell) => Highest(cell - 1 - CellsBefore, cell - 1);

    public float Highest(int fromCell, int toCell)
    {
        var highest = 0f;
        for (var cell = Math.Max(0, fromCell); cell < Math.Min(toCell, Levels.Length); cell++)
        {
            highest = Math.Max(highest, Levels[cell]);
        }

        return highest;
    }
}
