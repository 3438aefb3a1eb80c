using MathNet.Numerics.Statistics;

namespace DisdroNet.Signals.Video;

/// <summary>The light in rings around a spot's centre, and in sectors of its surround. Profiles of one size can be averaged and subtracted.</summary>
internal sealed class RadialProfile
{
    /// <summary>How far from the centre, in diameters, an image is read.</summary>
    public const double Reach = 1.5;

    private const int RingsPerDiameter = 16;
    private const int Rings = 18;
    private const int Spokes = 24;
    private const int Sectors = 12;

    private static readonly (double Sin, double Cos)[] Directions =
        [.. Enumerable.Range(0, Spokes).Select(spoke => Math.SinCos(Math.Tau * spoke / Spokes))];

    // In diameters. So close, the surround holds a little of the spot, but that part dims with the rest and cancels in I/I₀.
    // Further out, a codec lets the background's colour lag behind that under the spot.
    private static readonly double[] SurroundRadii = [1.2, 1.35, Reach];

    private readonly Light[] rings;
    private readonly Light[] sectors;
    private readonly Light[] surround;
    private readonly Light background;
    private readonly double ringWidth;

    private RadialProfile(Light[] rings, Light[] sectors, double ringWidth)
    {
        (this.rings, this.sectors, this.ringWidth) = (rings, sectors, ringWidth);
        surround = [.. sectors.Where(sector => sector.IsKnown).OrderBy(sector => sector.Greenness)];

        // Without the highest and lowest sectors, something green beside the spot does not count as background.
        background = Light.Mean(surround.AsSpan()[(surround.Length / 4)..^(surround.Length / 4)]);
    }

    /// <summary>Whether the spot and enough of its surround lie inside the image.</summary>
    public bool IsInView => rings[RingsPerDiameter / 2].IsKnown && surround.Length >= Sectors / 4;

    /// <summary>The share of clipped pixels inside the spot.</summary>
    public double Clipped => Disc(RingsPerDiameter / 2).Clipped;

    /// <summary>The range of the middle half of the surround's greenness.</summary>
    public double GreennessNoise => surround[^(1 + surround.Length / 4)].Greenness - surround[surround.Length / 4].Greenness;

    /// <summary>The standard deviation of the surround's brightness.</summary>
    public double BrightnessNoise => surround.Select(sector => sector.Brightness).StandardDeviation();

    public static RadialProfile Of(LightImage image, Spot spot)
    {
        var (rings, sectors, ringWidth) = (new Light[Rings], new Light[Sectors], spot.Diameter / RingsPerDiameter);
        var sectorShare = (double)Sectors / Spokes / SurroundRadii.Length;
        for (var spoke = 0; spoke < Spokes; spoke++)
        {
            var (sin, cos) = Directions[spoke];
            for (var ring = 0; ring < Rings; ring++)
            {
                var radius = (ring + 0.5) * ringWidth;
                rings[ring] += image.At(spot.X + radius * cos, spot.Y + radius * sin) * (1.0 / Spokes);
            }

            foreach (var diameters in SurroundRadii)
            {
                var radius = diameters * spot.Diameter;
                sectors[spoke * Sectors / Spokes] += image.At(spot.X + radius * cos, spot.Y + radius * sin) * sectorShare;
            }
        }

        return new RadialProfile(rings, sectors, ringWidth);
    }

    public static RadialProfile WeightedSum(IEnumerable<(RadialProfile Profile, double Weight)> terms)
    {
        var (rings, sectors, ringWidth) = (new Light[Rings], new Light[Sectors], 0.0);
        foreach (var (profile, weight) in terms)
        {
            Add(rings, profile.rings, weight);
            Add(sectors, profile.sectors, weight);
            ringWidth = profile.ringWidth;
        }

        return new RadialProfile(rings, sectors, ringWidth);
    }

    /// <summary>The mean over a disc, above the surround.</summary>
    public Light MeanWithin(double diameter) => Disc(Math.Min(diameter / 2 / ringWidth, Rings)) - background;

    /// <summary>Where one aspect of the light has fallen to half its maximum for good, in pixels. Null where there is none, or it does not fall.</summary>
    public double? HalfMaximumDiameter(Func<Light, double> aspect)
    {
        // Any one ring is too noisy to be the maximum. The centre need not be it either: an overexposed spot is white there.
        var levels = rings.TakeWhile(ring => ring.IsKnown).Select(ring => aspect(ring - background)).ToArray();
        var half = Enumerable.Range(3, levels.Length - 3).Max(edge => aspect(Disc(edge) - background)) / 2;
        var last = Array.FindLastIndex(levels, level => level >= half);
        return half > 0 && last < levels.Length - 1
            ? 2 * ringWidth * (last + 0.5 + (levels[last] - half) / (levels[last] - levels[last + 1]))
            : null;
    }

    private static void Add(Light[] sums, Light[] terms, double weight)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += terms[i] * weight;
        }
    }

    /// <param name="edge">In rings.</param>
    private Light Disc(double edge)
    {
        Light sum = default;
        for (var ring = 0; ring < edge; ring++)
        {
            var outer = Math.Min(ring + 1, edge);
            sum += rings[ring] * (outer * outer - ring * ring);
        }

        return sum * (1 / (edge * edge));
    }
}
