using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks.Server;

/// <summary>The uploads of a simulated station on which it never stops raining, at about 30 drops a second.</summary>
/// <param name="Past">The rain before the run.</param>
/// <param name="Minutes">The files of each minute of the run. Peaks come last.</param>
internal sealed record SteadyRain(StationDocument Settings, SteadyRain.Upload[] Past, SteadyRain.Upload[][] Minutes)
{
    private const double DropsPerSecond = 30;

    private static readonly SeriesKind[] Series = [SeriesKind.Tips, SeriesKind.Extinction, SeriesKind.Peaks];

    /// <summary>Peaks alone, at random times and with a sensor's four digits.</summary>
    public static Peak[] Peaks(int seed, DateTime time, int count)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => new Peak(
            time = time.AddMilliseconds(random.Next(1, (int)(2000 / DropsPerSecond))), (float)(random.Next(1000, 10_000) * Math.Pow(10, -random.Next(5, 9)))))];
    }

    public static SteadyRain Simulate(int seed, double pastHours, int minutes)
    {
        // The run is in the present, since the overview works out the rain rate only of fresh records.
        var model = StationModel.Field(seed) with { Start = DateTime.UtcNow.Ceiling(TimeSpan.FromMinutes(1)).AddHours(-pastHours) };
        var (start, end) = (model.Start.AddHours(pastHours), model.Start.AddHours(pastHours).AddMinutes(minutes));

        // The rain is made heavier or lighter until the run's own minutes bring the drops wanted.
        var rainfall = new SyntheticRainfall(seed) { WetShare = 1, RateSpread = 0.4, SizeSpread = 0.1, MedianRateMPerS = 15e-3 / 3600 };
        for (var round = 0; round < 5; round++)
        {
            var drops = new StationSimulator(model with { Rainfall = rainfall, Start = start }).Advance(end).Peaks.Length;
            rainfall = rainfall with { MedianRateMPerS = rainfall.MedianRateMPerS * Math.Pow(DropsPerSecond * 60 * minutes / drops, 1.5) };
        }

        var station = new StationSimulator(model with { Rainfall = rainfall });
        return new SteadyRain(
            StationDocument.From(model.Station), FilesOf(station.Advance(start)), [.. Enumerable.Range(1, minutes).Select(minute => FilesOf(station.Advance(start.AddMinutes(minute))))]);
    }

    private static Upload[] FilesOf(Observations records) =>
        [.. Series.Where(series => records.CountOf(series) > 0)
            .Select(series => new Upload(series, RemoteStation.CsvOf(series, records), records.CountOf(series), records.Peaks.Span[^1].Time))];

    /// <param name="Last">The time of the last peak that came with it.</param>
    internal sealed record Upload(SeriesKind Series, byte[] Csv, int Records, DateTime Last);
}
