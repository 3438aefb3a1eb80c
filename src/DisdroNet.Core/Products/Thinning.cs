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
        var thinner = new Thinner<T>(points.Count, mostPoints, valueOf);
        return points.Count <= mostPoints ? points : [.. points.SelectMany(thinner.Add)];
    }

    /// <summary>The same for points that come one at a time, whose number is known.</summary>
    public static IAsyncEnumerable<T> ThinAsync<T>(this IAsyncEnumerable<T> points, int count, int mostPoints, Func<T, double?> valueOf)
    {
        var thinner = new Thinner<T>(count, mostPoints, valueOf);
        return count <= mostPoints ? points : points.SelectMany(thinner.Add);
    }

    private sealed class Thinner<T>
    {
        private readonly int count;
        private readonly int stretches;
        private readonly Func<T, double?> valueOf;
        private int seen;
        private int stretch;
        private Landmark? highest, lowest, gap;

        public Thinner(int count, int mostPoints, Func<T, double?> valueOf)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(mostPoints, FewestPoints);
            (this.count, stretches, this.valueOf) = (count, (mostPoints - Ends) / PerStretch, valueOf);
        }

        /// <returns>The points that are now known to stay.</returns>
        public IEnumerable<T> Add(T point)
        {
            var index = seen++;
            if (index == 0 || index == count - 1)
            {
                return [point];
            }

            var here = new Landmark(index, point, valueOf(point) ?? double.NaN);
            gap ??= double.IsNaN(here.Value) ? here : null;
            highest = here.Value > (highest?.Value ?? double.NegativeInfinity) ? here : highest;
            lowest = here.Value < (lowest?.Value ?? double.PositiveInfinity) ? here : lowest;
            if (index < (stretch + 1L) * (count - Ends) / stretches)
            {
                return [];
            }

            Landmark?[] kept = [highest, lowest, gap];
            (highest, lowest, gap, stretch) = (null, null, null, stretch + 1);
            return kept.OfType<Landmark>().DistinctBy(mark => mark.Index).OrderBy(mark => mark.Index).Select(mark => mark.Point);
        }

        private readonly record struct Landmark(int Index, T Point, double Value);
    }
}
