namespace DisdroNet.Signals.Audio.Detection;

/// <summary>Where the signal is not the sensor's own: where it clipped, and where a tone sounded.</summary>
internal sealed record Disturbances(Stretches Clips, Stretches Tones, double ToneHz)
{
    /// <summary>A tone swells for up to this long before it is noticed, and fades as long after.</summary>
    private const double ToneFringeS = 6e-3;

    public bool HasTone(double fromS, double toS) => Tones.Overlap(fromS - ToneFringeS, toS + ToneFringeS);

    /// <summary>The clipping that drops caused. A loud tone clips too, but never for a whole cycle.</summary>
    public IEnumerable<Stretch> ClipsByDrops(double fromS, double toS) =>
        Clips.Overlapping(fromS, toS).Where(clip => clip.LengthS > 1 / ToneHz || !HasTone(clip.FromS, clip.ToS));

    public void ForgetBefore(double timeS)
    {
        Clips.ForgetBefore(timeS);
        Tones.ForgetBefore(timeS);
    }
}
