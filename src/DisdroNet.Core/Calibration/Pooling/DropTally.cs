using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>One block of a <see cref="DropTally"/>.</summary>
/// <param name="LogGain">The gain of that time, relative to the curve's.</param>
/// <param name="Calibration">The one that holds then.</param>
internal sealed record TalliedBlock(DropCounts Drops, double LogGain, CalibrationResult Calibration);

/// <summary>A sensor's drops in blocks of clock time, which two sensors can compare although their clocks and their showers are minutes apart.</summary>
internal sealed class DropTally
{
    private static readonly FlagKind[] Spoiling = [FlagKind.SensorOutage, FlagKind.SensorNoise, FlagKind.Frost, FlagKind.SeriesChanged];

    private readonly DropRecord drops;
    private readonly WeatherRecord weather;
    private readonly IReadOnlyList<CalibrationEpoch> timeline;
    private readonly PeriodSet spoiled;
    private readonly Dictionary<DateTime, TalliedBlock?> blocks = [];

    private DropTally(SensorRecord record, DropRecord drops, IReadOnlyList<CalibrationEpoch> timeline)
    {
        (Station, this.drops, this.timeline) = (record.Station, drops, timeline);
        weather = new WeatherRecord(record.Observations.Weather.Span);
        var flags = timeline.SelectMany(epoch => epoch.Result.Flags).Concat(record.Flags).Where(flag => Spoiling.Contains(flag.Kind));
        spoiled = new PeriodSet(Station.Exclusions.Concat(flags.Select(flag => flag.Period)));
    }

    /// <summary>A shower takes a few minutes from one neighbour to the next. Tried in <c>tests/bench peers</c>.</summary>
    public static TimeSpan BlockLength { get; } = TimeSpan.FromMinutes(20);

    public Station Station { get; }

    public AmplitudeBins Bins => drops.Bins;

    public bool ReportsSizes => drops is SpectrumRecord;

    /// <returns>Null where the sensor has no drops.</returns>
    public static DropTally? Of(Station station, Observations observations, IReadOnlyList<CalibrationEpoch> timeline)
    {
        var record = SensorRecord.Of(station, observations);
        return DropRecord.Of(station.Sensor, record.Observations) is { } drops ? new DropTally(record, drops, timeline) : null;
    }

    /// <summary>The starts of the blocks of a window, in order.</summary>
    public static List<DateTime> StartsIn(RainWindow window) =>
    [
        .. from stretch in window.Stretches
           let first = stretch.From.Ceiling(BlockLength)
           from index in Enumerable.Range(0, Math.Max(0, (int)((stretch.To - first) / BlockLength)))
           select first + index * BlockLength,
    ];

    /// <summary>The amplitude from which it reports in any wind.</summary>
    public double LogThresholdUnder(CalibrationResult result) => result.WindThresholds.Select(raised => Math.Log(raised.Amplitude)).Append(Bins.LogThreshold).Max();

    /// <returns>Null where the sensor's count cannot be believed, or may not have arrived.</returns>
    public TalliedBlock? At(DateTime start) => blocks.TryGetValue(start, out var known) ? known : blocks[start] = Count(new Period(start, start + BlockLength));

    private TalliedBlock? Count(Period period)
    {
        if (!drops.Span.Overlaps(period) || spoiled.Overlaps(period) || drops.HasLossIn(period)
            || timeline.FirstOrDefault(epoch => epoch.Period.Intersect(period) == period)?.Result is not { } result || result.FromSpectra == !ReportsSizes)
        {
            return null;
        }

        var gain = (result.GainDrift?.At(period.Middle()) ?? 1)
            * (result.TemperatureGain is { } thermal && weather.TemperatureAt(period.Middle()) is { } temperature ? thermal.At(temperature) : 1);
        return new TalliedBlock(drops.CountsIn(period), Math.Log(gain), result);
    }
}
