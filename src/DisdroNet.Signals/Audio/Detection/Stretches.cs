namespace DisdroNet.Signals.Audio.Detection;

/// <summary>A part of the audio, in seconds from its start.</summary>
internal readonly record struct Stretch(double FromS, double ToS)
{
    public double LengthS => ToS - FromS;
}

/// <summary>The recent stretches in which something was going on, in order of time.</summary>
internal sealed class Stretches
{
    private readonly List<Stretch> all = [];

    /// <summary>Adds a stretch, or lengthens the last one if that began at the same time.</summary>
    public void Mark(double fromS, double toS)
    {
        if (all.Count > 0 && all[^1].FromS == fromS)
        {
            all.RemoveAt(all.Count - 1);
        }

        all.Add(new Stretch(fromS, toS));
    }

    public IEnumerable<Stretch> Overlapping(double fromS, double toS)
    {
        for (var i = CountEndedBefore(fromS); i < all.Count && all[i].FromS <= toS; i++)
        {
            yield return all[i];
        }
    }

    public bool Overlap(double fromS, double toS) => CountEndedBefore(fromS) is var next && next < all.Count && all[next].FromS <= toS;

    public void ForgetBefore(double timeS) => all.RemoveRange(0, CountEndedBefore(timeS));

    private int CountEndedBefore(double timeS)
    {
        var (low, high) = (0, all.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = all[middle].ToS < timeS ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
