namespace DisdroNet.Signals.Video;

/// <summary>
/// Tells the frames with the laser on from those with it off, by their light alone. So it needs no rate and no phase,
/// and a hold (Lane et al. 2014, section 7.1) or a laser that is always on is no special case.
/// </summary>
internal static class LaserPhases
{
    /// <summary>How far from a second its off phases are looked for. Longer than a hold.</summary>
    public const double ContextSeconds = 4;

    private const double LongestOffSeconds = 2.2;

    // A blinking laser is off for at least this share of the context, even between holds. A flicker is rarer.
    private const double LeastOffShare = 0.06;

    /// <summary>The frames of one second that were lit throughout their exposure.</summary>
    public static List<Sighting> Lit(IReadOnlyList<Sighting> context, double second)
    {
        var brightest = context.Where(frame => frame.IsSeen && Math.Floor(frame.Seconds) == second).Max(frame => (double?)frame.Greenness);
        return
        [
            .. Runs(context, i => context[i].IsSeen && context[i].Greenness > brightest / 2 && !IsDip(context, i))
                .SelectMany(WithoutEdges)
                .Where(frame => Math.Floor(frame.Seconds) == second),
        ];
    }

    /// <summary>
    /// The light that is there without the laser, interpolated between the off phases before and after a time, as weighted frames.
    /// Empty where the laser does not blink.
    /// </summary>
    public static List<(LightImage Image, double Weight)> Unlit(IReadOnlyList<Sighting> context, double seconds, double litGreenness)
    {
        var dips = Runs(context, i => context[i].View is not null && context[i].Greenness < litGreenness / 2 && IsDip(context, i));
        if (dips.Count < 2 || dips.Sum(run => run.Count) < LeastOffShare * context.Count)
        {
            return [];
        }

        var nearest = new[] { dips.FindLast(run => run[0].Seconds < seconds), dips.Find(run => run[0].Seconds > seconds) }
            .OfType<List<Sighting>>()
            .Select(run => (Frames: WithoutEdges(run), Nearness: 1 / Math.Max(0.01, Math.Abs(run.Average(frame => frame.Seconds) - seconds))))
            .ToList();
        var total = nearest.Sum(phase => phase.Nearness);
        return [.. nearest.SelectMany(phase => phase.Frames.Select(frame => (frame.View!.Image, phase.Nearness / total / phase.Frames.Count)))];
    }

    /// <summary>Whether the spot is far brighter both shortly before and shortly after. The sudden start of a downpour is no dip.</summary>
    private static bool IsDip(IReadOnlyList<Sighting> context, int index)
    {
        bool IsBrighter(int direction)
        {
            for (var i = index; i >= 0 && i < context.Count && Math.Abs(context[i].Seconds - context[index].Seconds) <= LongestOffSeconds; i += direction)
            {
                if (context[i].IsSeen && context[i].Greenness > 2 * context[index].Greenness)
                {
                    return true;
                }
            }

            return false;
        }

        return IsBrighter(-1) && IsBrighter(+1);
    }

    /// <summary>The laser may have switched during the exposure of a phase's first or last frame.</summary>
    private static List<Sighting> WithoutEdges(List<Sighting> run) => run.Count >= 3 ? run[1..^1] : run;

    private static List<List<Sighting>> Runs(IReadOnlyList<Sighting> frames, Func<int, bool> belongs)
    {
        var runs = new List<List<Sighting>>();
        List<Sighting>? current = null;
        for (var i = 0; i < frames.Count; i++)
        {
            if (!belongs(i))
            {
                current = null;
                continue;
            }

            if (current is null)
            {
                runs.Add(current = []);
            }

            current.Add(frames[i]);
        }

        return runs;
    }
}
