using DisdroNet.Core.Calibration.Physical.Drops;

namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>
/// Drop size against amplitude. With t = size + γ·(ln x − pivot)/3, ln(D / 1.4 mm) = t + bend·t² + twist·t³.
/// Without bend and twist that is Lane et al. (2014), Eq. 8.
/// </summary>
/// <param name="Pivot">The logarithm of a typical amplitude, about which size and exponent are nearly independent.</param>
internal sealed record ResponseLaw(double Pivot, double Size, double LogGamma, double Bend, double Twist)
{
    public const int ParameterCount = 4;
    public const double TypicalDiameterM = 1.4e-3;

    /// <summary>Beyond this |t|, outside 0.3 to 6 mm, the law runs straight on log-log axes.</summary>
    private const double CurvedRange = 1.55;

    public double Gamma => Math.Exp(LogGamma);

    /// <summary>A start for the fit: amplitude in proportion to volume, and half the water in drops above the typical size.</summary>
    public static ResponseLaw Guess(AmplitudeBins bins)
    {
        // The largest few peaks could be anything, so they count for no more than the next.
        var cap = bins.LogAmplitudeAbove(bins.Total / 200);
        var water = Numeric.Tabulate(bins.Count, bin => bins.Totals[bin] * Math.Exp(Math.Min(bins.LogAmplitudes[bin], cap)));
        return new ResponseLaw(Numeric.Dot(water, bins.LogAmplitudes) / Numeric.Sum(water), 0.1, 0, 0, 0);
    }

    /// <returns>ln(D / <see cref="TypicalDiameterM"/>).</returns>
    public double LogSizeOf(double logAmplitude)
    {
        var (t, curved) = Abscissa(logAmplitude);
        return t + Bend * curved * (2 * t - curved) + Twist * curved * curved * (3 * t - 2 * curved);
    }

    public double DiameterOf(double logAmplitude) => TypicalDiameterM * Math.Exp(LogSizeOf(logAmplitude));

    public double LogAmplitudeOf(double diameterM)
    {
        var wanted = Math.Log(diameterM / TypicalDiameterM);
        var (low, high) = (-20.0, 20.0);
        for (var i = 0; i < 45; i++)
        {
            var middle = (low + high) / 2;
            (low, high) = LogSizeOf(LogAmplitudeAt(middle)) < wanted ? (middle, high) : (low, middle);
        }

        return LogAmplitudeAt(low);
    }

    /// <summary>The derivatives of ln D by size, ln γ, bend and twist.</summary>
    public double[] GradientAt(double logAmplitude)
    {
        var (t, curved) = Abscissa(logAmplitude);
        var slope = 1 + 2 * Bend * curved + 3 * Twist * curved * curved;
        return [slope, slope * (t - Size), curved * (2 * t - curved), curved * curved * (3 * t - 2 * curved)];
    }

    private double LogAmplitudeAt(double t) => Pivot + 3 * (t - Size) / Gamma;

    private (double T, double Curved) Abscissa(double logAmplitude)
    {
        var t = Size + Gamma * (logAmplitude - Pivot) / 3;
        return (t, Math.Clamp(t, -CurvedRange, CurvedRange));
    }
}
