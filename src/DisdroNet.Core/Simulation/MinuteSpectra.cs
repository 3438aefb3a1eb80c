using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>Real rain to drive a simulation: the drops that a disdrometer near sea level counted, minute by minute.</summary>
/// <param name="Counts">A row for each minute, with a count for each class.</param>
public sealed record MinuteSpectra(IReadOnlyList<SizeClass> Classes, double AreaM2, IReadOnlyList<IReadOnlyList<int>> Counts)
{
    private const int DryMinutes = 30;
    private const int WetMinutes = 90;

    /// <summary>The minutes once, in their order, with no rain before or after.</summary>
    public IRainfall InOrder(DateTime start) => new Replay(this, time => (long)Math.Floor((time - start).TotalMinutes));

    /// <summary>Endless rain: every two hours, half an hour of dry weather and then a run of 90 minutes from a random place.</summary>
    public IRainfall Resampled(int seed)
    {
        var runs = Chance.Of(seed, "runs");
        return new Replay(this, time =>
        {
            var (run, minute) = Math.DivRem(time.Ticks / TimeSpan.TicksPerMinute, DryMinutes + WetMinutes);
            return minute < DryMinutes ? -1 : ((long)runs.For(run).Between(0, Counts.Count) + minute) % Counts.Count;
        });
    }

    private sealed class Replay(MinuteSpectra spectra, Func<DateTime, long> rowAt) : IRainfall
    {
        private readonly FallingClass[] falling = FallingClass.Of(spectra.Classes, TrueFallSpeed.GunnKinzer1949, 0);

        public IReadOnlyList<SizeClass> Classes => spectra.Classes;

        public void ConcentrationsAt(DateTime time, Span<double> perM3)
        {
            var row = rowAt(time);
            if (row < 0 || row >= spectra.Counts.Count)
            {
                perM3.Clear();
                return;
            }

            for (var i = 0; i < falling.Length; i++)
            {
                perM3[i] = spectra.Counts[(int)row][i] / (spectra.AreaM2 * TimeSpan.SecondsPerMinute * falling[i].SpeedMPerS);
            }
        }
    }
}
