namespace DisdroNet.Signals.Audio.Detection;

/// <summary>Sums up the impacts. The detector's limits are averaged over them, since only its state in rain matters to a calibration.</summary>
internal sealed class ImpactTally
{
    private const double NotableClippedShare = 0.01;
    private const double NotableMixedShare = 0.05;

    private long byOnset;
    private double sumOfLogThresholds;
    private double sumOfDeadTimesS;

    public long Count { get; private set; }

    public long Clipped { get; private set; }

    public double? Threshold => Count == 0 ? null : Math.Exp(sumOfLogThresholds / Count);

    public TimeSpan? DeadTime => Count == 0 ? null : TimeSpan.FromSeconds(sumOfDeadTimesS / Count);

    public void Add(Impact impact)
    {
        Count++;
        Clipped += impact.Amplitude >= 1 ? 1 : 0;
        byOnset += impact.IsByOnset ? 1 : 0;
        sumOfLogThresholds += Math.Log(impact.Threshold);
        sumOfDeadTimesS += impact.DeadTimeS;
    }

    public IEnumerable<string> Warnings()
    {
        if (Clipped > NotableClippedShare * Count)
        {
            yield return $"{Clipped} of {Count} peaks clipped, so the largest drops cannot be sized. Turn the input gain down.";
        }

        if (Math.Min(byOnset, Count - byOnset) > NotableMixedShare * Count)
        {
            yield return $"The sensor rang as one resonance for only {Count - byOnset} of {Count} peaks, so the dead time and threshold varied.";
        }
    }
}
