namespace DisdroNet.Signals.Audio.Input;

/// <summary>
/// Gives live audio its times. A sound card's crystal is some seconds a day off, so the time of the first sample is estimated again
/// and again from when samples arrive. Buffers only ever delay them, which makes the earliest arrival of each round the best.
/// </summary>
internal sealed class LiveClock(TimeProvider clock)
{
    private const double RoundS = 10;

    // Ten times a poor crystal's error, yet too little to reorder peaks or to change a rain rate.
    private const double FastestSlew = 1e-3;

    // Past this, samples were lost or the system clock was set. The times then jump, once two rounds agree on where to.
    private const double JumpS = 0.5;
    private const double AgreementS = 0.1;

    private readonly DateTime epoch = clock.GetUtcNow().UtcDateTime;

    // Each is a time of the first sample, in seconds after the epoch.
    private double earliest = double.PositiveInfinity;
    private double? target;
    private double? origin;

    private double roundEndS = RoundS;
    private double lastAskedS;

    /// <summary>Notes that the audio up to this many seconds has just arrived.</summary>
    public void Arrived(double audioS)
    {
        earliest = Math.Min(earliest, (clock.GetUtcNow().UtcDateTime - epoch).TotalSeconds - audioS);
        if (audioS < roundEndS)
        {
            return;
        }

        if (Math.Abs(earliest - origin ?? 0) > JumpS && Math.Abs(earliest - target ?? AgreementS) < AgreementS)
        {
            origin = earliest;
        }

        (target, earliest, roundEndS) = (earliest, double.PositiveInfinity, audioS + RoundS);
    }

    /// <summary>The time of a place in the audio that has arrived. Places are asked for in about their order.</summary>
    public DateTime TimeOf(double audioS)
    {
        var wanted = target ?? earliest;
        var leeway = FastestSlew * Math.Max(0, audioS - lastAskedS);
        origin = origin is { } current ? Math.Clamp(wanted, current - leeway, current + leeway) : wanted;
        lastAskedS = Math.Max(lastAskedS, audioS);
        return epoch.AddSeconds(origin.Value + audioS);
    }
}
