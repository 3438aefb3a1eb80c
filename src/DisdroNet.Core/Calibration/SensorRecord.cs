using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration;

/// <summary>What any method may calibrate on: one sensor's series without its bursts of noise, and the station with the time excluded that this leaves empty.</summary>
internal sealed record SensorRecord(Station Station, Observations Observations, IReadOnlyList<Flag> Flags, string? Ignored)
{
    public const string UnusedTips = "There are tips, but they cannot be used, since the station has no gauge. State the gauge's tip depth.";
    public const string UnusedSizeUncertainty = "The sensor's sizeUncertainty was ignored, since it reports peaks and no sizes.";
    private const string UnusedSpectra = "The spectra were ignored, since there are peaks too. Give the sensor that reports them a station of its own.";
    private const string UnusedPeaks = "The peaks were ignored, since the latest rain is in the spectra.";

    /// <summary>Whether a reason tells of data or settings that were ignored.</summary>
    public static bool IsAboutSeries(string reason) => reason is UnusedSpectra or UnusedPeaks or UnusedTips or UnusedSizeUncertainty;

    public static SensorRecord Of(Station station, Observations observations)
    {
        var bursts = NoiseBursts.In(observations.Peaks, station.Sensor);
        var quiet = (station.Radar.Calibrates ? observations : observations with { Reflectivity = default }).WithoutRepeatedSpectra().Without(bursts);
        var (usesSpectra, other) = (quiet.UsesSpectra, SensorSeries.OfTheOther(quiet));
        List<Flag> flags =
        [
            .. bursts.Where(burst => !station.Exclusions.Any(excluded => excluded.Intersect(burst) == burst)).Select(burst => new Flag(
                FlagKind.SensorNoise,
                burst,
                FormattableString.Invariant($"{observations.Peaks.Within(burst).Length:N0} peaks came faster than any rain could make them. They are left out, and sized as nothing."))),
            .. other.TakeLast(1).Select(period => new Flag(
                FlagKind.SeriesChanged,
                period,
                $"This rain came as {(usesSpectra ? "peaks" : "spectra")}, and the later rain as {(usesSpectra ? "spectra" : "peaks")}. Each has a calibration of its own.")),
        ];
        return new SensorRecord(
            station with { Exclusions = [.. station.Exclusions, .. usesSpectra ? [] : bursts, .. other] },
            quiet.Only(usesSpectra),
            flags,
            quiet.Peaks.IsEmpty || quiet.Spectra.IsEmpty ? null : usesSpectra ? UnusedPeaks : UnusedSpectra);
    }
}
