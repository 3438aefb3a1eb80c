namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>Measures of how far a reference and the sensor scatter about each other.</summary>
internal static class Scatter
{
    /// <summary>A square counts for at most this many variances, so that a few wild blocks do not set the scatter.</summary>
    private const double Clip = 4;

    /// <summary>The mean of a squared normal variable that is clipped so.</summary>
    private const double ClippedMean = 0.92;

    /// <summary>The variance that must be added to the known ones to account for the squares.</summary>
    public static double Excess(double[] squares, double[] known)
    {
        var (low, high) = (0.0, 2.0);
        for (var i = 0; i < 12; i++)
        {
            var (middle, sum) = ((low + high) / 2, 0.0);
            for (var k = 0; k < squares.Length; k++)
            {
                sum += Math.Min(Clip, squares[k] / (known[k] + middle * middle));
            }

            (low, high) = sum > ClippedMean * squares.Length ? (middle, high) : (low, middle);
        }

        return low * low;
    }

    /// <summary>The excess that shows between one block and the next, which a lasting fault does not raise.</summary>
    public static double ExcessBetweenNeighbours(double[] values, double[] known) => Excess(
        Numeric.Tabulate(values.Length - 1, k => Numeric.Square(values[k + 1] - values[k]) / 2),
        Numeric.Tabulate(values.Length - 1, k => (known[k + 1] + known[k]) / 2));

    /// <summary>The share of the residuals' variance that outlasts a block, counted only as far as it stands out from chance.</summary>
    public static double LastingShare(double[] values)
    {
        var (seen, chance) = (Autocorrelation(values, 1), 2 / Math.Sqrt(values.Length));
        return seen <= chance ? 0 : seen * (1 - Numeric.Square(chance / seen));
    }

    public static double Autocorrelation(double[] values, int lag)
    {
        var sum = 0.0;
        for (var k = lag; k < values.Length; k++)
        {
            sum += values[k] * values[k - lag];
        }

        return sum / Math.Max(Numeric.Dot(values, values), double.Epsilon);
    }

    /// <summary>
    /// How much more a sum of these values varies than if they were independent: the mean of the estimate of Newey and West (1987),
    /// which sees slow wander, and that for a first-order autoregression, which sees more in a short series.
    /// </summary>
    public static double SerialFactor(double[] values)
    {
        var lags = (int)Math.Sqrt(values.Length);
        var neweyWest = 1.0;
        for (var lag = 1; lag <= lags; lag++)
        {
            neweyWest += 2 * (1 - lag / (lags + 1.0)) * Autocorrelation(values, lag);
        }

        var first = Math.Clamp(Autocorrelation(values, 1), -0.9, 0.9);

        // Independent values would often give a little over 1 by chance.
        return Math.Max(1, (neweyWest + (1 + first) / (1 - first)) / 2 - 1.5 / Math.Sqrt(values.Length));
    }
}
