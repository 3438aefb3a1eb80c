using DisdroNet.Core;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Signals.Video;

/// <summary>The spot without rain.</summary>
/// <param name="Intensity">I₀, on the scale of a pixel value.</param>
/// <param name="DiameterPx">At half the maximum.</param>
/// <param name="Spread">The range of the middle 80% of the readings, relative to <paramref name="Intensity"/>.</param>
public sealed record DryReference(double Intensity, double DiameterPx, double Spread)
{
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

        var intensities = measured.Select(reading => reading.Intensity).Order().ToArray();
        var intensity = intensities[(intensities.Length / 4)..^(intensities.Length / 4)].Average();
        var spread = SortedArrayStatistics.Quantile(intensities, 0.9) - SortedArrayStatistics.Quantile(intensities, 0.1);
        return new DryReference(intensity, measured.Select(reading => reading.Diameter).Median(), spread / intensity);
    }
}
