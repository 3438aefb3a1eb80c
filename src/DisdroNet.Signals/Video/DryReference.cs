using DisdroNet.Core;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Signals.Video;

/// <summary>The spot without rain.</summary>
/// <param name="Intensity">I₀, on the scale of a pixel value.</param>
/// <param name="DiameterPx">At half the maximum.</param>
/// <param name="Spread">The range of the middle 80% of the readings, relative to <paramref name="Intensity"/>.</param>
public sealed record DryReference(double Intensity, double DiameterPx, double Spread)
{
    // Beyond this it is no steady spot in dry air.
    private const double MostSpread = 0.3;

    /// <summary>Equation 6 for each unit of the laser's brightness, which depends on its colour alone. Null where it did not blink.</summary>
    internal double? IntensityPerBrightness { get; private init; }

    /// <exception cref="BadInputException">The readings give no reference that can be trusted.</exception>
    internal static DryReference Of(IReadOnlyList<SpotReading> readings, string place)
    {
        var measured = readings.Where(reading => reading.State == SpotState.Measured).ToList();
        if (readings.Count(reading => reading.State == SpotState.Saturated) > measured.Count)
        {
            throw new BadInputException($"The laser spot is saturated {place}, so its dry intensity is unknown. Shorten the camera's exposure.");
        }

        if (measured.Count == 0)
        {
            throw new BadInputException($"No green laser spot was found {place}.");
        }

        var intensities = measured.Select(reading => reading.Intensity).ToArray();
        var intensity = MiddleMean(intensities);
        var brightnesses = measured.Select(reading => reading.Brightness).OfType<double>().ToArray();
        var hasBrightness = 2 * brightnesses.Length > measured.Count;
        var spread = SpreadOf(hasBrightness ? brightnesses : intensities);
        if (spread > MostSpread)
        {
            throw new BadInputException($"The laser spot varies by {100 * spread:F0}% {place}. That part must be dry, and the camera's exposure fixed.");
        }

        return new DryReference(intensity, measured.Select(reading => reading.Diameter).Median(), spread)
        {
            IntensityPerBrightness = hasBrightness ? intensity / MiddleMean(brightnesses) : null,
        };
    }

    private static double MiddleMean(double[] values) => values.Order().ToArray()[(values.Length / 4)..^(values.Length / 4)].Average();

    private static double SpreadOf(double[] values) => (values.Quantile(0.9) - values.Quantile(0.1)) / MiddleMean(values);
}
