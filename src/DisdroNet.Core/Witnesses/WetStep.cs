using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>What a station's gauge and sensor recorded in the step that starts at <paramref name="Time"/>. No setting or calibration enters it.</summary>
public readonly record struct WetStep(DateTime Time) : ITimed
{
    /// <summary>Fewer drops than this in a step are stray impacts. A judgement.</summary>
    private const int FewestDrops = 2;

    /// <summary>Short, because a cloudburst brings 5 mm in two minutes.</summary>
    public static TimeSpan Length { get; } = TimeSpan.FromSeconds(20);

    /// <summary>The tips that state no depth of their own.</summary>
    public int Tips { get; init; }

    /// <summary>The depth of the others.</summary>
    public float TotalsM { get; init; }

    public int Drops { get; init; }

    /// <summary>Σx over the drops' amplitudes.</summary>
    public float Signal { get; init; }

    /// <summary>Σx·ln x / Σx.</summary>
    public float MeanLogAmplitude { get; init; }

    /// <summary>The wet steps, in order of time. A total or a spectrum goes to the last step of its interval.</summary>
    public static IReadOnlyList<WetStep> AllOf(Observations observations)
    {
        var steps = new SortedDictionary<DateTime, WetStep>();
        WetStep At(DateTime time) => steps.GetValueOrDefault(time.Floor(Length), new WetStep(time.Floor(Length)));

        foreach (var tip in observations.Tips.Span)
        {
            var step = At(tip.Interval > TimeSpan.Zero ? tip.Time - TimeSeries.Resolution : tip.Time);
            steps[step.Time] = tip.DepthM is { } depth ? step with { TotalsM = step.TotalsM + (float)depth } : step with { Tips = step.Tips + 1 };
        }

        foreach (var spectrum in observations.Spectra.Span)
        {
            var sums = default(Sums);
            foreach (var (size, count) in spectrum.Classes.Zip(spectrum.Counts))
            {
                sums = sums.With(SizeClass.AmplitudeOf(size.CentreM), count);
            }

            var step = At(spectrum.Time - TimeSeries.Resolution);
            steps[step.Time] = sums.AddedTo(step);
        }

        foreach (var (start, peaks) in observations.Peaks.Slots(Length))
        {
            var sums = default(Sums);
            foreach (var peak in peaks.Span)
            {
                sums = sums.With(peak.Amplitude, 1);
            }

            // Where a station has both, the peaks hold.
            steps[start] = sums.Drops < FewestDrops ? At(start) : sums.AddedTo(At(start) with { Drops = 0, Signal = 0 });
        }

        return [.. steps.Values.Where(step => step.Tips > 0 || step.TotalsM > 0 || step.Drops >= FewestDrops)];
    }

    private readonly record struct Sums(int Drops, double Signal, double LogSignal)
    {
        public Sums With(double amplitude, int count) =>
            amplitude > 0 ? new(Drops + count, Signal + count * amplitude, LogSignal + count * amplitude * Math.Log(amplitude)) : this;

        public WetStep AddedTo(WetStep step) => Drops == 0 ? step : step with
        {
            Drops = step.Drops + Drops,
            Signal = (float)(step.Signal + Signal),
            MeanLogAmplitude = (float)((step.Signal * step.MeanLogAmplitude + LogSignal) / (step.Signal + Signal)),
        };
    }
}
