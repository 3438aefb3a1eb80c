namespace DisdroNet.Signals.Video;

/// <summary>The light above the surrounding background, in rings around a spot's centre. Profiles of one spot can be averaged and subtracted.</summary>
internal sealed class RadialProfile
{
    private const int RingsPerDiameter = 16;
    private const int Rings = 20;
    private const int Spokes = 24;
    private const int Sectors = 8;

    private static readonly (double Sin, double Cos)[] Directions =
        [.. Enumerable.Range(0, Spokes).Select(spoke => Math.SinCos(Math.Tau * spoke / Spokes))];

    // In diameters. A Gaussian spot has fallen to a thousandth at the first.
    private static readonly double[] SurroundRadii = [1.6, 1.75, 1.9, 2.05, 2.2];

    private readonly GreenExcess[] rings;
    private readonly double ringWidth;

    private RadialProfile(GreenExcess[] rings, double ringWidth) => (this.rings, this.ringWidth) = (rings, ringWidth);

    /// <summary>How far from the centre, in diameters, the image is read.</summary>
    public static double Reach => SurroundRadii[^1];

    /// <summary>The share of clipped pixels inside the spot's diameter.</summary>
    public double Clipped { get; private init; }

    /// <summary>How much the background varies between patches of the spot's size, as a standard deviation.</summary>
    public double Noise { get; private init; }

    /// <summary>Null where the spot is not wholly inside the image.</summary>
    public static RadialProfile? Of(GreenImage image, Spot spot)
    {
        var surround = Surround(image, spot);
        if (surround.Count < Sectors / 2)
        {
            return null;
        }

        // Without the highest and lowest sectors, something green beside the spot does not count as background.
        var middle = surround[(surround.Count / 4)..^(surround.Count / 4)];
        var background = middle.Aggregate((sum, sector) => sum + sector) * (1.0 / middle.Count);
        var (rings, ringWidth) = (new GreenExcess[Rings], spot.Diameter / RingsPerDiameter);
        const int inner = RingsPerDiameter / 2;
        double clipped = 0;
        for (var ring = 0; ring < Rings; ring++)
        {
            var mean = MeanOver(image, spot, [(ring + 0.5) * ringWidth], Directions);
            if (ring < inner && mean.Count < Spokes)
            {
                return null;
            }

            rings[ring] = mean.Count == 0 ? default : mean.Excess - background;
            clipped += ring < inner ? mean.Clipped * (2 * ring + 1) / (inner * inner) : 0;
        }

        return new RadialProfile(rings, ringWidth) { Clipped = clipped, Noise = middle[^1].Mean - middle[0].Mean };
    }

    public static RadialProfile WeightedSum(IReadOnlyList<(RadialProfile Profile, double Weight)> terms)
    {
        var rings = new GreenExcess[Rings];
        foreach (var (profile, weight) in terms)
        {
            for (var ring = 0; ring < Rings; ring++)
            {
                rings[ring] += profile.rings[ring] * weight;
            }
        }

        return new RadialProfile(rings, terms[0].Profile.ringWidth);
    }

    /// <summary>The mean over a disc.</summary>
    public GreenExcess MeanWithin(double diameter)
    {
        var edge = Math.Min(diameter / 2 / ringWidth, Rings);
        GreenExcess sum = default;
        for (var ring = 0; ring < edge; ring++)
        {
            var outer = Math.Min(ring + 1, edge);
            sum += rings[ring] * (outer * outer - ring * ring);
        }

        return sum * (1 / (edge * edge));
    }

    /// <summary>Where the light has fallen to half its maximum for good, in pixels. Null where there is no light, or it does not fall.</summary>
    public double? HalfMaximumDiameter()
    {
        // Any one ring is too noisy to be the maximum. The centre need not be either: an overexposed spot is white there.
        var half = Enumerable.Range(3, Rings - 3).Max(count => MeanWithin(2 * count * ringWidth).Mean) / 2;
        var last = Array.FindLastIndex(rings, ring => ring.Mean >= half);
        if (half <= 0 || last == Rings - 1)
        {
            return null;
        }

        return 2 * ringWidth * (last + 0.5 + (rings[last].Mean - half) / (rings[last].Mean - rings[last + 1].Mean));
    }

    /// <summary>The sectors of a ring well outside the spot, from the least green to the most.</summary>
    private static List<GreenExcess> Surround(GreenImage image, Spot spot)
    {
        var radii = Array.ConvertAll(SurroundRadii, radius => radius * spot.Diameter);
        return
        [
            .. Directions.Chunk(Spokes / Sectors)
                .Select(sector => MeanOver(image, spot, radii, sector))
                .Where(mean => mean.Count > 0)
                .Select(mean => mean.Excess)
                .OrderBy(excess => excess.Mean),
        ];
    }

    private static (GreenExcess Excess, double Clipped, int Count) MeanOver(
        GreenImage image, Spot spot, ReadOnlySpan<double> radii, (double Sin, double Cos)[] directions)
    {
        (GreenExcess Excess, double Clipped, int Count) sum = default;
        foreach (var radius in radii)
        {
            foreach (var (sin, cos) in directions)
            {
                if (image.At(spot.X + radius * cos, spot.Y + radius * sin) is { } point)
                {
                    sum = (sum.Excess + point.Excess, sum.Clipped + point.Clipped, sum.Count + 1);
                }
            }
        }

        return sum.Count == 0 ? sum : (sum.Excess * (1.0 / sum.Count), sum.Clipped / sum.Count, sum.Count);
    }
}
