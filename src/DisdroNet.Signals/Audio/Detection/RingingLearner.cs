using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Keeps the strongest clean impacts of the recent rain, and fits the sensor's resonance to their ringing.
/// New impacts crowd out old ones, so the fit follows a sensor that warms or gets wet; dry weather changes nothing.
/// </summary>
internal sealed class RingingLearner(Timebase timebase, Disturbances disturbances, HumRemover hum, float step)
{
    private const int Kept = 32;
    private const float AboveBackground = 12;
    private const float AboveRecent = 4;
    private const int CellsAfter = 6;

    // An impact's claim to its place halves with every 1,400 that follow.
    private const double Ageing = 1.0005;

    private const int ConfidentCount = 8;
    private const double ConfidentClarity = 300;
    private const double RefitS = 300;
    private const double FirstRetryS = 20;

    private readonly List<(Ringing Ringing, double Claim)> strongest = [];
    private double youth = 1;
    private double unfittedClaims;
    private double nowS;
    private double restS = RefitS;
    private (double TimeS, int Count, double Clearest) lastFit;
    private Resonator? fitted;

    /// <summary>Whether waiting for more rain would add little.</summary>
    public bool IsConfident => strongest.Count == Kept || (strongest.Count >= ConfidentCount && Clearest > ConfidentClarity);

    /// <summary>Null before the first clear drop, and where one resonance does not explain the ringing.</summary>
    public Resonator? Resonator
    {
        get
        {
            if (IsFitDue)
            {
                Fit();
            }

            return fitted;
        }
    }

    private double Clearest => strongest.Count == 0 ? 0 : strongest.Max(kept => kept.Ringing.Clarity);

    // A fit is costly, and a good one stays good for minutes.
    private bool IsFitDue =>
        unfittedClaims > 0.2 * strongest.Sum(kept => kept.Claim)
        && (lastFit.Count < Kept || Clearest > 2 * lastFit.Clearest || nowS - lastFit.TimeS > restS);

    public void Study(Window window, Envelope envelope)
    {
        nowS = window.TimeAt(window.Length);
        if (fitted is null)
        {
            hum.ChooseMains(window.Smooth);
        }

        var background = Math.Max(envelope.Background, step / 20);
        for (var cell = window.CoreFrom / envelope.CellLength; cell < window.CoreTo / envelope.CellLength; cell++)
        {
            var level = envelope.Levels[cell];
            if (level > AboveBackground * background
                && level > AboveRecent * envelope.HighestBefore(cell)
                && level >= envelope.Highest(cell - 1, cell + CellsAfter))
            {
                youth *= Ageing;
                Consider(window, (cell - 1) * envelope.CellLength, level, level / background);
            }
        }

        // Only the ratios of the claims matter, so they are scaled back before they can overflow.
        for (var i = 0; i < strongest.Count; i++)
        {
            strongest[i] = strongest[i] with { Claim = strongest[i].Claim / youth };
        }

        (unfittedClaims, youth) = (unfittedClaims / youth, 1);
    }

    private void Fit()
    {
        var failedBefore = fitted is null && lastFit.Count == Kept;
        fitted = ResonatorFit.Of([.. strongest.Select(kept => kept.Ringing)], timebase, hum.MainsHz, step, fittedBefore: fitted is not null);
        (lastFit, unfittedClaims) = ((nowS, strongest.Count, Clearest), 0);

        // One failure may be a bird's doing, and is soon tried again. Many are the sensor's nature.
        restS = fitted is not null ? RefitS : failedBefore ? Math.Min(2 * restS, RefitS) : FirstRetryS;
    }

    private void Consider(Window window, int from, float level, double clarity)
    {
        var claim = level * youth;
        if (strongest.Count == Kept && claim <= strongest[^1].Claim)
        {
            return;
        }

        var centre = FirstSwing(window.Smooth, Math.Max(1, from), level);
        var (start, end) = (centre - timebase.Samples(Ringing.BeforeS), centre + timebase.Samples(Ringing.AfterS));
        var (startS, endS) = (window.TimeAt(start), window.TimeAt(end));
        if (start < 0 || end > window.Length || disturbances.HasTone(startS, endS) || disturbances.Clips.Overlap(startS, endS))
        {
            return;
        }

        strongest.Insert(strongest.Count(kept => kept.Claim > claim), (new Ringing(window.Smooth[start..end].ToArray(), clarity), claim));
        strongest.RemoveRange(Math.Min(Kept, strongest.Count), Math.Max(0, strongest.Count - Kept));
        unfittedClaims += claim;
    }

    // The drop's push is the first strong swing of the curvature. On a stiff sensor the rebound is stronger still.
    private static int FirstSwing(ReadOnlySpan<float> signal, int index, float level)
    {
        while (Math.Abs(Envelope.CurvatureAt(signal, index)) < 0.35 * level)
        {
            index++;
        }

        var polarity = Math.Sign(Envelope.CurvatureAt(signal, index));
        while (index + 2 < signal.Length && polarity * Envelope.CurvatureAt(signal, index + 1) > polarity * Envelope.CurvatureAt(signal, index))
        {
            index++;
        }

        return index;
    }
}

/// <summary>The smoothed signal around one impact.</summary>
/// <param name="Clarity">The impact's curvature over that of the noise.</param>
internal sealed record Ringing(float[] Signal, double Clarity)
{
    public const double BeforeS = 10e-3;
    public const double AfterS = 22e-3;
}
