using System.Globalization;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Stations;

/// <summary>The spread that a drip test shows, once the peaks that are no drips are set aside.</summary>
/// <param name="Notes">What was set aside, and what makes the result less sure, a sentence each.</param>
public sealed record DripTest(AmplitudeSpread Spread, IReadOnlyList<string> Notes)
{
    /// <summary>These give the spread to 1%. More would only swell the station's settings.</summary>
    public const int MostDrips = 5000;

    /// <summary>These give the spread to 4%, and show its shape.</summary>
    private const int AdvisedDrips = 300;

    /// <summary>The rank of the peak that stands for the centre, so that a few knocks cannot.</summary>
    private const int CentreRank = AmplitudeSpread.FewestDrips / 2;

    /// <summary>The rim may give a tenth of the centre's amplitude, and drips scatter about that. Nothing this strong is taken for noise.</summary>
    private const double WeakestRim = 1 / 15.0;

    /// <summary>Drips fill their range of amplitudes without a break. Noise lies at least this factor under the weakest.</summary>
    private const double NoiseGap = 1.5;

    /// <summary>A knock on the sensor lies at least this factor above the strongest drip.</summary>
    private const double KnockGap = 3;
    private const int MostKnocks = 3;

    /// <summary>A fragment or rebound that rivals its drip in amplitude has at least this share of it, and is likelier a drip itself.</summary>
    private const double Rival = 0.5;

    /// <summary>Shares of the drips. Up to each, the flaw moves the spread by less than the test's own uncertainty or is named in a note.</summary>
    private const double MostRivals = 0.1, MostClipped = 0.02, MostFaint = 0.15;

    /// <summary>Fragments of a splash land again within a quarter of a second.</summary>
    private static readonly TimeSpan SplashTime = TimeSpan.FromSeconds(0.3);

    /// <summary>The sensor may ring this long, nearly as strongly as it was struck.</summary>
    private static readonly TimeSpan RingingTime = TimeSpan.FromMilliseconds(50);

    /// <param name="peaks">All that the sensor reported during the test, in order of time.</param>
    /// <exception cref="BadInputException">The test must be done again. The message says how.</exception>
    public static DripTest Of(ReadOnlySpan<Peak> peaks)
    {
        List<string> notes = [];
        var impacts = WithoutEchoes(peaks, out var rivals);
        Note(notes, peaks.Length - impacts.Count, $"within {SplashTime.TotalSeconds} s after a larger one, as splash or rebound");

        float[] falling = [.. impacts.OrderDescending()];
        var knocks = KnocksIn(falling);
        Note(notes, knocks, "far above all others, as knocks");
        var drips = WithoutNoise(falling[knocks..], notes);
        RequireUnclipped(drips, notes);
        if (drips.Length > 0 && rivals.Count(amplitude => amplitude >= drips[^1]) > MostRivals * drips.Length)
        {
            throw new BadInputException("The drips follow each other too fast to be told from their splashes. Leave about a second between them.");
        }

        if (drips.Length is < AmplitudeSpread.FewestDrips or > MostDrips)
        {
            throw new BadInputException(
                $"The test holds {drips.Length} drips among {peaks.Length} peaks, and needs from {AmplitudeSpread.FewestDrips} to {MostDrips}. "
                + $"Let about {AdvisedDrips} fall, a second apart.");
        }

        if (drips.Length < AdvisedDrips / 3)
        {
            notes.Add($"{drips.Length} drips give the spread only to about {100 / Math.Sqrt(2 * (drips.Length - 1)):0}%. About {AdvisedDrips} are better.");
        }

        return new DripTest(AmplitudeSpread.OfDrips(impacts.Where(amplitude => amplitude <= drips[0] && amplitude >= drips[^1]).Select(Rounded)), notes);
    }

    /// <param name="rivals">The amplitudes of the echoes that look like drips.</param>
    private static List<float> WithoutEchoes(ReadOnlySpan<Peak> peaks, out List<float> rivals)
    {
        (var impacts, rivals) = (new List<float>(), []);
        Peak? last = null;
        foreach (var peak in peaks)
        {
            if (last is not { } drip || peak.Time - drip.Time > SplashTime || peak.Amplitude > drip.Amplitude)
            {
                impacts.Add(peak.Amplitude);
                last = peak;
            }
            else if (peak.Amplitude >= Rival * drip.Amplitude && (peak.Time - drip.Time > RingingTime || peak.Time == drip.Time))
            {
                rivals.Add(peak.Amplitude);
            }
        }

        return impacts;
    }

    private static int KnocksIn(float[] falling)
    {
        var above = Enumerable.Range(1, Math.Clamp(falling.Length - 1, 0, CentreRank)).LastOrDefault(rank => falling[rank - 1] >= KnockGap * falling[rank]);
        return above <= MostKnocks ? above : throw new BadInputException(
            $"Only {above} peaks stand out from the other {falling.Length - above}. If they are the drips, a test needs at least {AmplitudeSpread.FewestDrips}. "
            + "If they are knocks, record again without touching the sensor.");
    }

    private static float[] WithoutNoise(float[] falling, List<string> notes)
    {
        if (falling.Length < CentreRank)
        {
            return falling;
        }

        var sure = falling.Count(amplitude => amplitude >= WeakestRim * falling[CentreRank - 1]);
        var count = sure;
        while (count < falling.Length && falling[count] * NoiseGap > falling[count - 1])
        {
            count++;
        }

        Note(notes, falling.Length - count, "far below the weakest drip, as noise");
        var faint = $"{count - sure} of {count} peaks are under 1/{1 / WeakestRim:0} of the centre's amplitude, with no gap between them and the drips.";
        if (count - sure > MostFaint * count)
        {
            throw new BadInputException($"{faint} Noise cannot be told from the rim. Record in a quieter place, or let the drips fall from higher up.");
        }

        notes.AddRange(count > sure ? [$"{faint} They count as drips on the rim."] : []);
        return falling[..count];
    }

    // An amplifier may clip below full scale. Then more drips lie within half a percent of the largest than in the five percent under that.
    private static void RequireUnclipped(float[] falling, List<string> notes)
    {
        const double pileFrom = 0.995, flankFrom = 0.95;
        const int smallestPile = 5;
        var pile = falling.Count(amplitude => amplitude >= pileFrom * falling[0]);
        var isPiled = pile >= smallestPile && 2 * pile > falling.Count(amplitude => amplitude >= flankFrom * falling[0]);
        var clipped = isPiled ? pile : falling.Count(amplitude => amplitude >= Peak.SaturatedAmplitude);
        if (clipped > MostClipped * falling.Length)
        {
            throw new BadInputException(
                $"{clipped} of {falling.Length} drips are clipped at an amplitude of {falling[0]:G3}, which hides the spread. Let the drips fall from lower down.");
        }

        notes.AddRange(clipped > 0 ? [$"{clipped} of the drips are clipped. They count at the amplitude that was recorded."] : []);
    }

    private static void Note(List<string> notes, int count, string reason) =>
        notes.AddRange(count > 0 ? [$"Set aside {count} {(count == 1 ? "peak" : "peaks")} {reason}."] : []);

    // Four digits keep the list short, and are finer than drips repeat.
    private static double Rounded(float amplitude) => double.Parse(amplitude.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
