using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Eq. E28: the ratio of a sensor's counts to its peer's in each class of size, and what could explain it, at one curve.</summary>
internal sealed class BlockComparison
{
    /// <summary>The first columns are each block's own: its number, its size and its width. The lasting ones follow, and the ratio is last.</summary>
    public const int BlockEffects = 3;

    /// <summary>Among the lasting columns, after the curve's three.</summary>
    public const int Number = 3, Spread = 4, Film = 5, RateBias = 6, FirstClass = 7;

    /// <summary>A class is this many points of the <see cref="SizeGrid"/> wide, or 28% in diameter. The last is open.</summary>
    private const int PointsPerClass = 5;

    /// <summary>Below 0.5 mm thresholds interfere, and below 0.65 mm optical disdrometers of one make already count differently.</summary>
    private const double SmallestM = 0.49e-3, SmallestInClassesM = 0.63e-3, LargestM = 4e-3;

    /// <summary>A class in which the two have fewer drops between them holds only the blur of its neighbour.</summary>
    private const double FewestInClass = 1;

    /// <summary>One standard deviation of ln count by which a class differs beyond chance and the block's three effects. A judgement.</summary>
    private const double ClassScatter = 0.04;

    /// <summary>A change of width leaves this ln(D / 1 mm) as it is.</summary>
    private const double MiddleLogSize = 0.2;

    private readonly SharedRain rain;
    private readonly SizeWindow ownWindow;
    private readonly SizeWindow peerWindow;
    private readonly Dictionary<DateTime, double> wetnesses;

    public BlockComparison(SharedRain rain, List<SharedBlock> wet, ResponseCurve guess)
    {
        this.rain = rain;
        var (own, peer) = (wet[^1].Own.Calibration, wet[^1].Peer.Calibration);
        var (ownSpread, peerSpread) = (own.Spread ?? SpreadEstimate.Of(rain.Own.Station.Sensor, rain.Own.ReportsSizes), peer.Spread ?? new(0, 0, 0, Stated: false));
        var (ownSlope, peerSlope) = (guess.SlopeAt(guess.LogAmplitudeOf(CurveBelief.CommonPivotM)), peer.Law!.Value.Gamma / 3);
        ownWindow = new SizeWindow(new SpreadKernel(peerSpread.Value, rain.Peer.Station.Sensor.Spread), peerSlope);
        peerWindow = new SizeWindow(new SpreadKernel(ownSpread.Value, rain.Own.Station.Sensor.Spread), ownSlope);
        SpreadSigma = Numeric.Hypot(
            Numeric.Square(ownSlope * ownSpread.Value) * ownSpread.VarianceUncertainty,
                Numeric.Square(peerSlope * peerSpread.Value) * peerSpread.VarianceUncertainty, 1e-4);

        double PeerSizeOf(double logAmplitude) => SizeGrid.LogSizeOf(peer.Curve!.At(Math.Exp(logAmplitude)).DiameterM);
        double[] floors =
        [
            SizeGrid.LogSizeOf(rain.Own.ReportsSizes || rain.Peer.ReportsSizes ? SmallestInClassesM : SmallestM),
            guess.LogSizeOf(rain.Own.LogThresholdUnder(own)) + ownWindow.Reach,
            PeerSizeOf(rain.Peer.LogThresholdUnder(peer)) + peerWindow.Reach,
        ];
        double[] ceilings =
            [SizeGrid.LogSizeOf(LargestM), guess.LogSizeOf(rain.Own.Bins.LogCeiling) - ownWindow.Reach, PeerSizeOf(rain.Peer.Bins.LogCeiling) - peerWindow.Reach];
        var first = (int)Math.Ceiling(SizeGrid.PositionOf(floors.Max()));
        Edges = [.. Enumerable.Range(0, SizeGrid.Points).Select(i => first + PointsPerClass * i).TakeWhile(point => SizeGrid.LogSizeAt(point) <= ceilings.Min())];

        // From both sensors' rain, since a block in which one alone has much is one in which its drops are larger by chance.
        var depths = wet.Select(block => Math.Sqrt(block.DepthM * SharedRain.DepthOf(OwnDrops(block, guess), rain.Own))).ToArray();
        var wetness = Array.ConvertAll(depths, depth => WaterFilm.WetnessAt(depth / DropTally.BlockLength.TotalSeconds));
        wetnesses = wet.Zip(Numeric.Less(wetness, Numeric.WeightedMean(wetness, depths))).ToDictionary(block => block.First.Start, block => block.Second);
    }

    /// <summary>The lower edge of each class, as a point of the <see cref="SizeGrid"/>.</summary>
    public int[] Edges { get; }

    public int LastingEffects => FirstClass + Edges.Length;

    /// <summary>One standard deviation of what the two spreads add to the variance of ln D, the one less the other.</summary>
    public double SpreadSigma { get; }

    /// <returns>For each block, the weighted sums of the products of all its columns, and how many classes they are of.</returns>
    public List<(double[,] Products, int Classes)> At(ResponseCurve curve, List<SharedBlock> blocks)
    {
        var logAmplitudes = Array.ConvertAll(Edges, edge => curve.LogAmplitudeOf(SizeGrid.DiameterOf(SizeGrid.LogSizeAt(edge))));
        var shapes = curve.Places.ConvertAll(place => Array.ConvertAll(logAmplitudes, at => curve.ShapeOf(place, at)));
        return blocks.ConvertAll(block => Compare(block, curve, shapes));
    }

    private double[] OwnDrops(SharedBlock block, ResponseCurve curve) =>
        SizeWindow.OnGrid(block.Own.Drops.ByBin, bin => curve.LogSizeOf(rain.Own.Bins.LogAmplitudes[bin] - block.Own.LogGain));

    private (double[,], int) Compare(SharedBlock block, ResponseCurve curve, List<double[]> shapes)
    {
        var drops = OwnDrops(block, curve);
        var (own, peer) = (Array.ConvertAll(Edges, edge => ownWindow.Above(drops, edge)), Array.ConvertAll(Edges, edge => peerWindow.Above(block.PeerDrops, edge)));
        var (size, wetness) = (BlockEffects + LastingEffects + 1, wetnesses[block.Start]);
        var (products, classes, share) = (new double[size, size], 0, (own[0].Count + 0.5) / (own[0].Count + peer[0].Count + 1));
        for (var j = 0; j < Edges.Length; j++)
        {
            double InClass(Func<int, double> above) => above(j) - (j + 1 < Edges.Length ? above(j + 1) : 0);
            var both = InClass(edge => own[edge].Count + peer[edge].Count);
            if (both < FewestInClass)
            {
                continue;
            }

            double Moving(Func<int, double> by) => InClass(edge => (own[edge] + peer[edge]).Density * by(edge)) / both;

            // The binomial score stands for ln of the ratio, and has no bias where a count is zero.
            var (information, diameter, row) =
                (share * (1 - share) * both, SizeGrid.DiameterOf(SizeGrid.LogSizeAt(Edges[j]) + PointsPerClass * SizeGrid.Spacing / 2), new double[size]);
            row[^1] = Math.Log(share / (1 - share) * rain.Peer.Station.Sensor.AreaFor(diameter) / rain.Own.Station.Sensor.AreaFor(diameter))
                + (InClass(edge => own[edge].Count) - share * both) / information;
            (row[0], row[1], row[2]) = (1, Moving(_ => 1), Moving(edge => SizeGrid.LogSizeAt(Edges[edge]) - MiddleLogSize));
            var lasting = row.AsSpan(BlockEffects);
            for (var i = 0; i < shapes.Count; i++)
            {
                lasting[i] = -Moving(edge => shapes[i][edge]);
            }

            (lasting[Number], lasting[Film], lasting[RateBias], lasting[FirstClass + j]) = (1, wetness * row[1], wetness, 1);
            lasting[Spread] = InClass(edge => (own[edge] + peer[edge]).PerVariance) / both;
            Matrices.AddOuter(products, row, 1 / (1 / information + ClassScatter * ClassScatter));
            classes++;
        }

        return (products, classes);
    }
}
