using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration;

/// <summary>The data that one calibration uses: a run of wet hours with the dry hours around them, and not the dry weeks between.</summary>
public sealed class RainWindow
{
    // About 100 mm. More rain narrows the band little, and follows a drifting sensor later.
    private const int EnoughTips = 400;
    private const int EnoughDropsWithTips = 100_000;
    private const int EnoughDrops = 1_000_000;
    private const int MostWetHours = 1000;

    // No rain keeps this up for an hour: the densest single minute of an RD-69's 6,863 has 13,000.
    private const double MostDropsPerM2PerS = 10_000;

    // Noise takes no room from rain, but it must be read, and so days of it end the window.
    private const int MostNoise = 10_000_000;

    // Each wet hour brings up to seven hours of a laser's samples. Rain that never pauses is cut into storms of a day.
    private const int MostSampledHours = 3 * MostWetHours;
    private const int LongestStormHours = 24;

    private static readonly TimeSpan Longest = TimeSpan.FromDays(365);

    private RainWindow(IReadOnlyList<Period> stretches) => Stretches = stretches;

    /// <summary>Clear air before and after the rain shows the laser's background. A laser's clock can be found only within this.</summary>
    internal static TimeSpan Margin { get; } = TimeSpan.FromHours(3);

    /// <summary>In order of time, and apart from each other. Empty where there was no rain.</summary>
    public IReadOnlyList<Period> Stretches { get; }

    /// <summary>What a result must say of a window that leaves out some of the rain asked for.</summary>
    public string? Caveat { get; private init; }

    /// <summary>Null where there was no rain.</summary>
    public Period? Span => Stretches.Count == 0 ? null : Stretches[0].Hull(Stretches[^1]);

    /// <summary>The newest rain of the sensor that was installed last within a period.</summary>
    /// <param name="hours">In order of time.</param>
    public static RainWindow Recent(Station station, IReadOnlyList<WetHour> hours, Period period)
    {
        var bounds = SensorPeriods(station, period)[^1];
        return Around(Runs(Usable(station, hours, bounds).Reverse()).FirstOrDefault([]).Reverse(), bounds);
    }

    /// <summary>All the rain of the sensor that was installed last within a period.</summary>
    /// <param name="hours">In order of time.</param>
    public static RainWindow Whole(Station station, IReadOnlyList<WetHour> hours, Period period)
    {
        var bounds = SensorPeriods(station, period)[^1];
        return Around(Usable(station, hours, bounds), bounds);
    }

    /// <summary>
    /// As <see cref="Whole"/> where that fits in memory. Beyond, it is the first and the last storm and others evenly between them,
    /// so the choice is the same again for the window's own span.
    /// </summary>
    /// <param name="hours">In order of time.</param>
    public static RainWindow Sampled(Station station, IReadOnlyList<WetHour> hours, Period period, long mostDrops)
    {
        var bounds = SensorPeriods(station, period)[^1];
        List<List<WetHour>> spells = [];
        foreach (var hour in Usable(station, hours, bounds))
        {
            if (spells is [] || hour.Start - spells[^1][^1].Period.To > 2 * Margin || spells[^1].Count >= LongestStormHours)
            {
                spells.Add([]);
            }

            spells[^1].Add(hour);
        }

        bool Fits(List<WetHour> chosen) => chosen.Count <= MostSampledHours && chosen.Sum(hour => hour.Drops + hour.Noise) <= mostDrops;
        List<WetHour> Spread(int count) => [.. Enumerable.Range(0, count).SelectMany(i => spells[(int)Math.Round(i * (spells.Count - 1.0) / Math.Max(1, count - 1))])];

        var kept = spells.Count;
        while (kept > 2 && !Fits(Spread(kept)))
        {
            kept -= Math.Max(1, kept / 20);
        }

        return new RainWindow(Around(Spread(kept), bounds).Stretches)
        {
            Caveat = kept == spells.Count ? null : $"The span holds more rain than one calibration takes, so this rests on {kept} of its {spells.Count} storms, spread evenly over it.",
        };
    }

    /// <summary>The records inside the window. They are copied only where the window leaves some out between its stretches.</summary>
    public Observations Select(Observations observations) => Observations.From(new Selection(this, observations));

    /// <summary>A period cut at the station's sensor swaps.</summary>
    internal static List<Period> SensorPeriods(Station station, Period period)
    {
        DateTime[] cuts = [period.From, .. station.SensorSwaps.Where(swap => period.From < swap && swap < period.To).Distinct().Order(), period.To];
        return [.. cuts.Zip(cuts[1..], (from, to) => new Period(from, to))];
    }

    internal static IEnumerable<WetHour> Usable(Station station, IReadOnlyList<WetHour> hours, Period bounds)
    {
        // A burst can begin in the hour before and end in the hour after.
        var most = MostDropsPerM2PerS * station.Sensor.AreaM2 * WetHour.Length.TotalSeconds;
        var noisy = hours.Where(hour => hour.Drops > most).SelectMany(hour => new[] { hour.Start - WetHour.Length, hour.Start, hour.Period.To }).ToHashSet();
        return hours.Where(hour => bounds.Overlaps(hour.Period) && !station.Exclusions.Any(excluded => excluded.Intersect(hour.Period) == hour.Period))
            .Select(hour => noisy.Contains(hour.Start) ? hour with { Drops = 0, Noise = hour.Drops } : hour);
    }

    /// <summary>Cuts hours, in either order of time, into runs that each hold enough rain. The last may hold less.</summary>
    internal static IEnumerable<WetHour[]> Runs(IEnumerable<WetHour> hours)
    {
        var run = new List<WetHour>();
        long tips = 0, drops = 0, noise = 0;
        foreach (var hour in hours)
        {
            var isFull = (tips >= EnoughTips && drops >= EnoughDropsWithTips) || drops >= EnoughDrops || noise >= MostNoise || run.Count >= MostWetHours;
            if (isFull || (run.Count > 0 && (hour.Start - run[0].Start).Duration() > Longest))
            {
                yield return [.. run];
                (run, tips, drops, noise) = ([], 0, 0, 0);
            }

            run.Add(hour);
            (tips, drops, noise) = (tips + hour.Tips, drops + hour.Drops, noise + hour.Noise);
        }

        if (run.Count > 0)
        {
            yield return [.. run];
        }
    }

    private static RainWindow Around(IEnumerable<WetHour> hours, Period bounds)
    {
        var stretches = new List<Period>();
        foreach (var hour in hours)
        {
            var stretch = new Period(hour.Start - Margin, hour.Period.To + Margin).Intersect(bounds);
            if (stretches.Count > 0 && stretch.From <= stretches[^1].To)
            {
                stretches[^1] = stretches[^1].Hull(stretch);
            }
            else
            {
                stretches.Add(stretch);
            }
        }

        return new RainWindow(stretches);
    }

    private ReadOnlyMemory<T> Select<T>(ReadOnlyMemory<T> records)
        where T : ITimed
    {
        var spanned = Span is { } span ? records.Within(span) : default;
        var parts = Stretches.Select(stretch => spanned.Within(stretch)).ToList();
        var count = parts.Sum(part => part.Length);
        if (count == spanned.Length)
        {
            return spanned;
        }

        var selected = new T[count];
        var free = selected.AsMemory();
        foreach (var part in parts)
        {
            part.CopyTo(free);
            free = free[part.Length..];
        }

        return selected;
    }

    private sealed class Selection(RainWindow window, Observations whole) : ISeriesSource
    {
        public ReadOnlyMemory<T> RecordsOf<T>(SeriesType<T> series)
            where T : ITimed => window.Select(series.RecordsIn(whole));
    }
}
