using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>The time from one tip to the next, and the depth that the gauge reports for it.</summary>
internal readonly record struct TipInterval(Period Period, double DepthM)
{
    /// <summary>2,000 mm/h. An interval with a higher rate is the bounce of a switch.</summary>
    private const double HeaviestRainMPerS = 2.0 / 3600;

    /// <summary>In a longer interval the rain has stopped and started, and water has evaporated from the bucket.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    public double Seconds => Period.Duration.TotalSeconds;

    public double RainRateMPerS => DepthM / Seconds;

    public bool MeasuresRain => Period.Duration <= Longest && RainRateMPerS <= HeaviestRainMPerS;

    /// <summary>Tips with the same time, which a logger that keeps only minutes writes, end one interval together.</summary>
    public static IEnumerable<TipInterval> Between(ReadOnlyMemory<Tip> tips, Gauge gauge, TimeSpan clockAhead = default)
    {
        var ends = tips.ToArray()
            .GroupBy(tip => tip.Time, (time, same) => (Time: time - clockAhead, DepthM: same.Sum(tip => tip.DepthM ?? gauge.TipDepthM)))
            .Where(end => end.DepthM > 0)
            .ToList();
        return ends.Zip(ends.Skip(1), (start, end) => new TipInterval(new Period(start.Time, end.Time), end.DepthM));
    }

    /// <summary>The depth with the rain that fell while the bucket swung, which is taken to be at most half of the time.</summary>
    public double DepthWithLoss(Gauge gauge) =>
        DepthM / Math.Max(0.5, 1 - DepthM / gauge.TipDepthM * gauge.TipTime.TotalSeconds / Seconds);
}
