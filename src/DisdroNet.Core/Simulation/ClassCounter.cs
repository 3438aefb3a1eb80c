using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>Turns a sensor's peaks into the minute counts of a sensor that reports classes.</summary>
internal sealed class ClassCounter(IReadOnlyList<SizeClass> classes, DateTime start)
{
    private static readonly TimeSpan Step = TimeSpan.FromMinutes(1);

    private readonly (double Low, double High)[] amplitudes =
        [.. classes.Select(size => (SizeClass.AmplitudeOf(size.LowerM), SizeClass.AmplitudeOf(size.UpperM)))];

    private readonly Logbook<Spectrum> spectra = new();
    private int[] counts = new int[classes.Count];
    private DateTime end = start.Floor(Step) + Step;

    public void Count(Peak peak)
    {
        CloseMinutesUpTo(peak.Time);
        var index = Array.FindIndex(amplitudes, range => range.Low <= peak.Amplitude && peak.Amplitude < range.High);
        if (index >= 0)
        {
            counts[index]++;
        }
    }

    /// <summary>The minutes that have ended by a time. Every peak before it must have been counted.</summary>
    public Spectrum[] TakeUpTo(DateTime time)
    {
        CloseMinutesUpTo(time);
        return spectra.TakeBefore(time + TimeSeries.Resolution);
    }

    private void CloseMinutesUpTo(DateTime time)
    {
        for (; end <= time; end += Step)
        {
            spectra.Add(new Spectrum(end, classes, counts));
            counts = new int[classes.Count];
        }
    }
}
