namespace DisdroNet.Core.Products;

/// <summary>Shortens a series for a plot.</summary>
public static class Thinning
{
    /// <summary>Both ends, and from one stretch between them its highest, its lowest and a gap.</summary>
    public const int FewestPoints = Ends + PerStretch;

    private const int Ends = 2;
    private const int PerStretch = 3;

    /// <summary>
    /// At most so many of the points, unchanged and in order. From each stretch of the series it keeps the highest, the lowest
    /// and one without a value, so that no peak is flattened and no gap is bridged.
    /// </summary>
    public static IReadOnlyList<T> Thin<T>(this IReadOnlyList<T> points, int mostPoints, Func<T, double?> valueOf)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(mostPoints, FewestPoints);
        if (points.Count <= mostPoints)
        {
            return points;
        }

        var stretches = (mostPoints - Ends) / PerStretch;
        int StartOf(int stretch) => 1 + (int)((long)stretch * (points.Count - Ends) / stretches);

        var inner = Enumerable.Range(0, stretches).SelectMany(stretch => Landmarks(StartOf(stretch), StartOf(stretch + 1), i => valueOf(points[i])));
        return [points[0], .. inner.Select(i => points[i]), points[^1]];
    }

    private static IEnumerable<int> Landmarks(int start, int end, Func<int, double?> valueAt)
    {
        var (highest, lowest, gap, high, low) = (-1, -1, -1, double.NegativeInfinity, double.PositiveInfinity);
        for (var i = start; i < end; i++)
        {
            var value = valueAt(i) ?? double.NaN;
            gap = gap < 0 && double.IsNaN(value) ? i : gap;
            (highest, high) = value > high ? (i, value) : (highest, high);
            (lowest, low) = value < low ? (i, value) : (lowest, low);
        }

        return new[] { highest, lowest, gap }.Where(i => i >= 0).Distinct().Order();
    }
}
