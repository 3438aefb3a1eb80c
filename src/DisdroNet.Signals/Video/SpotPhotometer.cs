namespace DisdroNet.Signals.Video;

/// <summary>The spot during one second of video.</summary>
/// <param name="Second">The whole second at which it begins.</param>
internal sealed record SpotReading(double Second, SpotState State)
{
    /// <summary>The middle of the frames that were used.</summary>
    public double Seconds { get; init; } = Second + 0.5;

    /// <summary>I of Lane et al. (2014), section 5.3, on the scale of a pixel value.</summary>
    public double Intensity { get; init; }

    /// <summary>The same mean of the laser's brightness. Null unless off phases have taken the target's own out of it.</summary>
    public double? Brightness { get; init; }

    public double Diameter { get; init; }
}

/// <summary>Turns frames into the spot's intensity, second by second. It keeps a few seconds of the spot, however long the video is.</summary>
internal sealed class SpotPhotometer(CameraResponse camera)
{
    private const double SearchSeconds = 2.2;
    private const long MostBytesKept = 64 << 20;

    // Clipping this share of a Gaussian spot's pixels takes under 1% from its mean.
    private const double MostClipped = 0.12;

    // Rain dims the spot but leaves its size. Water on the lens, or something else green, does not.
    private const double MostSizeChange = 1.4;

    // Relative standard deviation within a second. Beyond it, on and off cannot be told apart.
    private const double MostScatter = 0.25;

    // What may be left of the target's pattern once the off phases are subtracted, as a share of the laser's brightness and as light.
    private const double MostPatternShare = 0.02;
    private const double MostPattern = 1;

    private readonly Aperture colourAperture = new();
    private readonly Aperture brightnessAperture = new();
    private SpotTracker? tracker;

    /// <summary>One reading for each second that has a frame.</summary>
    public IEnumerable<SpotReading> Read(IEnumerable<Frame> frames)
    {
        var context = new List<Sighting>();
        var unread = new Queue<double>();
        foreach (var sighting in Follow(frames))
        {
            while (unread.Count > 0 && unread.Peek() + 0.5 + LaserPhases.ContextSeconds < sighting.Seconds)
            {
                yield return ReadSecond(context, unread.Dequeue());
            }

            if (context.Count == 0 || Math.Floor(sighting.Seconds) > Math.Floor(context[^1].Seconds))
            {
                unread.Enqueue(Math.Floor(sighting.Seconds));
            }

            context.Add(sighting);
        }

        foreach (var second in unread)
        {
            yield return ReadSecond(context, second);
        }
    }

    private static Sighting Unseen(Frame frame) => new(frame.Seconds, null, IsSeen: false);

    /// <summary>Holds frames back while the laser is first looked for, so that those seconds are measured too.</summary>
    private IEnumerable<Sighting> Follow(IEnumerable<Frame> frames)
    {
        var held = new Queue<Frame>();
        SpotSearch? search = null;
        foreach (var frame in frames)
        {
            if (tracker is not null)
            {
                yield return tracker.Follow(frame);
                continue;
            }

            search?.Watch(frame);
            search ??= new SpotSearch(frame, camera);
            held.Enqueue(frame.Copy());
            if (search.SecondsWatched >= SearchSeconds || (long)held.Count * frame.Rgb.Length > MostBytesKept && search.SecondsWatched >= 0.7)
            {
                foreach (var sighting in Release(search, held))
                {
                    yield return sighting;
                }

                search = null;
            }
        }

        foreach (var sighting in search is null ? [] : Release(search, held))
        {
            yield return sighting;
        }
    }

    private IEnumerable<Sighting> Release(SpotSearch search, Queue<Frame> held)
    {
        tracker = search.Find() is { } laser ? SpotTracker.Lock(laser, held, camera) : null;
        while (held.TryDequeue(out var frame))
        {
            yield return tracker?.Follow(frame) ?? Unseen(frame);
        }
    }

    private SpotReading ReadSecond(List<Sighting> context, double second)
    {
        context.RemoveAll(frame => frame.Seconds < second + 0.5 - LaserPhases.ContextSeconds);
        var frames = context.FindAll(frame => Math.Floor(frame.Seconds) == second);
        var lit = LaserPhases.Lit(context, second);
        if ((lit.Count > 0 ? lit : frames).Average(frame => frame.View?.Profile.Clipped ?? 0) > MostClipped)
        {
            return new SpotReading(second, SpotState.Saturated);
        }

        // One frame among many is a glint, not a phase.
        return lit.Count * 10 <= frames.Count ? new SpotReading(second, SpotState.Lost) : Measure(context, second, lit);
    }

    private SpotReading Measure(List<Sighting> context, double second, List<Sighting> lit)
    {
        var (seconds, greenness) = (lit.Average(frame => frame.Seconds), lit.Average(frame => frame.Greenness));
        var scatter = Math.Sqrt(lit.Average(frame => Math.Pow(frame.Greenness / greenness - 1, 2)));
        var withBackground = RadialProfile.WeightedSum(lit.Select(frame => (frame.View!.Profile, 1.0 / lit.Count)));
        var laserAlone = LessUnlit(withBackground, lit, LaserPhases.Unlit(context, seconds, greenness));
        var profile = laserAlone ?? withBackground;
        if (scatter > MostScatter || UsualDiameter(profile, light => light.Greenness) is not { } diameter)
        {
            return new SpotReading(second, SpotState.Lost);
        }

        var intensity = profile.MeanWithin(colourAperture.Adapt(diameter)).Equation6;
        return new SpotReading(second, intensity > 0 ? SpotState.Measured : SpotState.Lost)
        {
            Seconds = seconds,
            Intensity = intensity,
            Brightness = laserAlone is null ? null : BrightnessOf(laserAlone),
            Diameter = diameter,
        };
    }

    /// <summary>Subtracts what the off phases show at the very places where the spot was. Null where there are none that show those places.</summary>
    private static RadialProfile? LessUnlit(RadialProfile profile, List<Sighting> lit, List<(LightImage Image, double Weight)> unlit)
    {
        var terms = lit.SelectMany(_ => unlit, (on, off) => (RadialProfile.Of(off.Image, on.View!.Spot), -off.Weight / lit.Count));
        return unlit.Count > 0 && RadialProfile.WeightedSum(terms.Append((profile, 1))) is { IsInView: true } difference ? difference : null;
    }

    /// <summary>Null where the camera shook or the daylight flickered, so that the target's pattern did not cancel.</summary>
    private double? BrightnessOf(RadialProfile laserAlone)
    {
        if (UsualDiameter(laserAlone, light => light.Brightness) is not { } diameter
            || laserAlone.BrightnessNoise > Math.Max(MostPattern, MostPatternShare * laserAlone.MeanWithin(diameter).Brightness))
        {
            return null;
        }

        return laserAlone.MeanWithin(brightnessAperture.Adapt(diameter)).Brightness is > 0 and var brightness ? brightness : null;
    }

    private double? UsualDiameter(RadialProfile profile, Func<Light, double> aspect) =>
        profile.IsInView && profile.HalfMaximumDiameter(aspect) is { } diameter
        && Math.Abs(Math.Log(diameter / tracker!.Diameter)) < Math.Log(MostSizeChange)
            ? diameter
            : null;

    /// <summary>The half-maximum diameter over the last ten readings or so. That of one second alone would add its noise to the mean.</summary>
    private sealed class Aperture
    {
        private const int Memory = 10;

        private double diameter;
        private int count;

        public double Adapt(double measured)
        {
            count = Math.Min(count + 1, Memory);
            return diameter += (measured - diameter) / count;
        }
    }
}
