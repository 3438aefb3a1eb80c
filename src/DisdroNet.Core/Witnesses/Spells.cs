using DisdroNet.Core.Numerics;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>The latest rain of a neighbourhood, cut at its pauses into spells that are each enough to compare two places by.</summary>
internal sealed class Spells
{
    private const double SpellM = 8e-3;
    private const int MostSpells = 40;

    /// <summary>A slice with less than this at most stations is a pause in the rain.</summary>
    private const double PauseM = 0.01e-3;

    /// <summary>Rain that does not pause is cut after this much.</summary>
    private const double UnbrokenSpellM = 12e-3;

    /// <summary>Two instruments are compared in a spell if both were at work for this share of its rain.</summary>
    private const double LeastShared = 0.6;

    private static readonly TimeSpan Slice = TimeSpan.FromMinutes(10), Minute = TimeSpan.FromMinutes(1);

    /// <summary>An instrument with nothing within this of a wet slice may have been out, which is no drift.</summary>
    private static readonly TimeSpan Nearby = TimeSpan.FromMinutes(30);

    private readonly List<List<(Period Slice, double DepthM)>> spells = [];

    /// <param name="tracks">One of each neighbour.</param>
    public Spells(IReadOnlyList<Track> tracks)
    {
        var slices = tracks.SelectMany(track => track.Steps.Slots(Slice)).Select(slot => slot.Start).Distinct().Order()
            .Select(start => new Period(start, start + Slice))
            .Select(slice => (Slice: slice, DepthM: Numeric.Median([.. tracks.Where(track => track.Reported.Overlaps(slice)).Select(track => track.In(slice))])))
            .Where(slice => slice.DepthM >= PauseM);
        List<(Period Slice, double DepthM)> open = [];
        var depthM = 0.0;
        foreach (var slice in slices)
        {
            if (depthM >= SpellM && (slice.Slice.From > open[^1].Slice.To || depthM >= UnbrokenSpellM))
            {
                spells.Add(open);
                (open, depthM) = ([], 0);
            }

            open.Add(slice);
            depthM += slice.DepthM;
        }

        spells = [.. spells.TakeLast(MostSpells)];
    }

    public Period From(int spell) => new(spells[spell][0].Slice.From, spells[^1][^1].Slice.To);

    /// <summary>ln(one / other) in each spell.</summary>
    public double?[] LogRatios(Track one, Track other) => Compare(one, other, slices => Math.Log(slices.Sum(one.In) / slices.Sum(other.In)));

    /// <summary>The logarithm of the Hellinger distance between the two's shares of each spell's rain, minute by minute. Eq. W6.</summary>
    public double?[] LogMismatches(Track one, Track other) => Compare(one, other, slices =>
    {
        var overlap = slices.SelectMany(slice => one.Steps.Within(slice).Slots(Minute)).Select(slot => new Period(slot.Start, slot.Start + Minute))
            .Sum(minute => Math.Sqrt(one.In(minute) * other.In(minute)));
        return Math.Log(1 - overlap / Math.Sqrt(slices.Sum(one.In) * slices.Sum(other.In))) / 2;
    });

    private static bool WasAtWork(Track track, Period slice) => track.Reported.Intersect(slice) == slice && track.In(slice.Widened(Nearby)) > 0;

    private double?[] Compare(Track one, Track other, Func<List<Period>, double> measure) =>
    [
        .. spells.Select(spell =>
        {
            var shared = spell.FindAll(slice => WasAtWork(one, slice.Slice) && WasAtWork(other, slice.Slice));
            return shared.Sum(slice => slice.DepthM) >= LeastShared * spell.Sum(slice => slice.DepthM)
                && measure(shared.ConvertAll(slice => slice.Slice)) is var value && double.IsFinite(value) ? value : (double?)null;
        }),
    ];
}
