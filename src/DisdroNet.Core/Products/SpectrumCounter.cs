using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>Counts the drops of a sensor that reports classes. A record that straddles the edge of a period is shared out by time.</summary>
internal sealed class SpectrumCounter : DropCounter
{
    /// <summary>A gap up to this many usual intervals is a late record; a longer one has lost records.</summary>
    private const double LatestRecord = 1.5;

    /// <summary>So many equal gaps in a row show that the logger was set to that interval.</summary>
    private const int RegularRun = 6;

    private readonly Entry[] entries;
    private readonly Entry[] wet;
    private readonly TimeSpan step;

    public SpectrumCounter(Sensor sensor, ReadOnlySpan<Spectrum> spectra, TimeSpan usualInterval, TimeSpan step)
        : base(sensor.DeadTime)
    {
        this.step = step;
        entries = new Entry[spectra.Length];
        for (var i = 0; i < spectra.Length; i++)
        {
            var gap = i == 0 ? TimeSpan.MaxValue : spectra[i].Time - spectra[i - 1].Time;
            var interval = gap == TimeSpan.Zero ? entries[i - 1].Period.Duration
                : gap <= usualInterval * LatestRecord || (i > 0 && IsRegular(spectra, i, gap)) ? gap
                : usualInterval;
            entries[i] = new Entry(new Period(spectra[i].Time - interval, spectra[i].Time), spectra[i]);
        }

        wet = [.. entries.Where(entry => entry.Spectrum.Counts.Any(count => count > 0))];
    }

    /// <summary>Such a sensor writes a record even when it is dry, so it is its own witness.</summary>
    public override IEnumerable<Period> Witnessed() => entries.Select(entry => entry.Period);

    public override Period SilenceAround(DateTime time)
    {
        var next = TimeSeries.CountBefore<Entry>(wet, time);
        return new Period(next > 0 ? wet[next - 1].Time : Period.Always.From, next < wet.Length ? wet[next].Period.From : Period.Always.To);
    }

    public override DropCount Count(IEnumerable<Period> periods)
    {
        var (total, marks) = (0.0, StepMarks.None);
        Dictionary<SizeClass, double> fallen = [];
        foreach (var period in periods)
        {
            for (var i = TimeSeries.CountBefore<Entry>(wet, period.From.AddTicks(1)); i < wet.Length && wet[i].Period.From < period.To; i++)
            {
                total += Add(wet[i], wet[i].Period.Intersect(period).Duration / wet[i].Period.Duration, fallen, ref marks);
            }
        }

        return new DropCount(total, [.. fallen.OrderBy(pair => pair.Key.CentreM).Select(pair => (BinOf(pair.Key), pair.Value))], marks);
    }

    /// <returns>The drops seen in that share of the record.</returns>
    private double Add(Entry entry, double share, Dictionary<SizeClass, double> fallen, ref StepMarks marks)
    {
        var (classes, counts, larger) = (entry.Spectrum.Classes, entry.Spectrum.Counts, 0.0);
        marks |= entry.Period.Duration > step * LatestRecord ? StepMarks.Spread : StepMarks.None;
        for (var i = counts.Count - 1; i >= 0; i--)
        {
            if (counts[i] > 0)
            {
                var drops = share * counts[i] * DropsPerSeen(counts[i], larger, entry.Period.Duration, ref marks);
                fallen[classes[i]] = fallen.GetValueOrDefault(classes[i]) + drops;
                larger += counts[i];
            }
        }

        return share * larger;
    }

    private static AmplitudeBin BinOf(SizeClass reported) =>
        new(SizeClass.AmplitudeOf(reported.LowerM), SizeClass.AmplitudeOf(reported.CentreM), SizeClass.AmplitudeOf(reported.UpperM));

    private static bool IsRegular(ReadOnlySpan<Spectrum> spectra, int index, TimeSpan gap)
    {
        var run = 0;
        for (var i = Math.Max(1, index - RegularRun + 1); i < Math.Min(spectra.Length, index + RegularRun) && run < RegularRun; i++)
        {
            run = (spectra[i].Time - spectra[i - 1].Time - gap).Duration() <= gap / 10 ? run + 1 : 0;
        }

        return run == RegularRun;
    }

    private readonly record struct Entry(Period Period, Spectrum Spectrum) : ITimed
    {
        public DateTime Time => Period.To;
    }
}
