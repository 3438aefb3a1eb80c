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

    /// <summary>How much later this sensor's rain comes than another's, where that is plainly a clock's error. Null where they keep time.</summary>
    public TimeSpan? LagBehind(DropTally other, List<DateTime> starts)
    {
        Dictionary<DateTime, double> Counts(DropRecord record) => starts.ToDictionary(start => start, start => record.CountIn(new Period(start, start + BlockLength)));
        var (here, there) = (Counts(drops), Counts(other.drops));
        var scale = Math.Sqrt(here.Values.Sum() * there.Values.Sum());

        // The square of the Hellinger distance between the two's shares of the drops in each block.
        double Apart(TimeSpan lag) => 1 - there.Sum(block => Math.Sqrt(block.Value * here.GetValueOrDefault(block.Key + lag))) / scale;
        var most = (int)(RainWindow.Margin / BlockLength);
        var best = Enumerable.Range(-most, 2 * most + 1).Select(count => count * BlockLength).MinBy(Apart);
        return best.Duration() > BlockLength && Apart(best) < Apart(TimeSpan.Zero) / 2 ? best : null;
    }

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
