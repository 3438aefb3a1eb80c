namespace DisdroNet.Signals.Audio.Filters;

/// <summary>Statistics that a few large drops cannot move.</summary>
internal static class Robust
{
    /// <summary>The standard deviation of normal noise over the median of its magnitude.</summary>
    public const float DeviationPerMedian = 1.4826f;

    /// <summary>The value that this share of the values lie below. Reorders them (Hoare's selection).</summary>
    public static float Quantile(Span<float> values, double share)
    {
        var (rank, low, high) = (Math.Min((int)(share * values.Length), values.Length - 1), 0, values.Length - 1);
        while (low < high)
        {
            var (pivot, left, right) = (values[rank], low, high);
            while (left <= right)
            {
                while (values[left] < pivot)
                {
                    left++;
                }

                while (values[right] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (values[left], values[right]) = (values[right], values[left]);
                    (left, right) = (left + 1, right - 1);
                }
            }

            (low, high) = (right < rank ? left : low, rank < left ? right : high);
        }

        return values[rank];
    }

    /// <summary>Reorders the values.</summary>
    public static float Median(Span<float> values) => Quantile(values, 0.5);

    public static double MedianOf(IEnumerable<double> values) => Median([.. values.Select(value => (float)value)]);
}
