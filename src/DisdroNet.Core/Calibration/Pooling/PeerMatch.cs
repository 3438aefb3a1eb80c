using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>The curve under which a sensor counts the same drops as one peer, over the rain that they share.</summary>
/// <param name="Link">That curve, with all that the distance and the rain leave uncertain, but as if the peer were exact.</param>
/// <param name="Shifts">How much larger than the peer's the sensor's drops were in each block, under that curve.</param>
internal sealed record PeerMatch(SharedRain Rain, Separation Separation, CurveBelief Link, ShiftSeries Shifts, double SmallestM)
{
    public const int FewestBlocks = 2;

    private const int FewestClasses = 3;

    /// <summary>Sound data take three or four.</summary>
    private const int MostRounds = 10;

    /// <summary>The scatter between blocks is estimated so many times in each round, by expectation and maximisation.</summary>
    private const int PassesPerRound = 3;

    /// <summary>The rounds end when no size moves by more than this in ln D. If the last still moves one by the second, there is no match.</summary>
    private const double SettledStep = 0.002, UnsettledStep = 0.03;

    /// <summary>A Thies and a Parsivel differ class by class 2.4 times as much as expected, and a sensor with false peaks over 4 times.</summary>
    private const double MostUnlike = 3.5;

    /// <summary>Sound sensors side by side may differ by this in ln D from block to block. Unrelated rain differs by over 0.15. A judgement.</summary>
    private const double UsualBlockSize = 0.04;

    /// <summary>The most <see cref="MixedFit.Misfit"/> of instruments that agree. Two Parsivels give 0.65, and a Thies against either about 3.</summary>
    private const double UsualMisfit = 0.8;

    /// <summary>Each expected scatter counts for as much as this many observations of it. A judgement.</summary>
    private const double PriorDegrees = 4;

    /// <summary>One standard deviation of ln D, and of ln count, between a dry and a flooded face. From the priors of a water film and a dead time.</summary>
    private const double FilmSigma = 0.04, RateBiasSigma = 0.08;

    /// <summary>The rounds start from the amplitudes above which the sensor has as many drops as the peer has above these sizes.</summary>
    private static readonly double[] GuessedSizesM = [0.8e-3, 1.1e-3, 1.5e-3, 2e-3, 2.7e-3];

    /// <summary>ln of how many more drops than the peer the sensor counts on an equal area, for good.</summary>
    public double LogNumber { get; private init; }

    public string PeerId => Rain.Peer.Station.Id;

    public double DepthM => Rain.Wet.Sum(block => block.DepthM);

    /// <summary>The peer's calibrations, each with its share of the rain.</summary>
    public List<(CalibrationResult Result, double Share)> Calibrations { get; } = SharesIn(Rain.Wet);

    /// <returns>Null where they share too little rain or too few sizes, or no curve makes their counts alike.</returns>
    public static PeerMatch? Of(SharedRain rain, double distanceM)
    {
        var wet = rain.Wet;
        if (wet.Count < FewestBlocks || Guess(rain, wet) is not var (pivot, curve))
        {
            return null;
        }

        var comparison = new BlockComparison(rain, wet, ResponseCurve.Of(pivot, curve));
        if (comparison.Edges.Length < FewestClasses)
        {
            return null;
        }

        var expected = new Separation(distanceM / 1000, rain.Own.ReportsSizes || rain.Peer.ReportsSizes);
        var scatter = new Scatter([expected.BlockNumber, expected.BlockSize, expected.BlockSize], expected.LastingNumber, expected.LastingClass);
        var (weights, fit, step) = (Numeric.Tabulate(wet.Count, _ => 1), default(MixedFit), double.PositiveInfinity);
        for (var round = 0; round < MostRounds && (round < 2 || step > SettledStep) && !double.IsNaN(step); round++)
        {
            var blocks = comparison.At(ResponseCurve.Of(pivot, curve), wet);
            for (var pass = 0; pass < PassesPerRound; pass++)
            {
                fit = new MixedFit(blocks, scatter.OfBlocks, PriorOf(curve, comparison, scatter), weights);
                (weights, scatter) = (fit.NextWeights, Scatter.In(fit, expected));
            }

            step = CurveBelief.ShapesAt([-4, 0, 2.5]).Multiply(Vector<double>.Build.Dense(fit!.Values[..curve.Length])).AbsoluteMaximum();
            curve = Numeric.Plus(curve, fit.Values, 1);
        }

        var ofCounts = Math.Max(scatter.OfClasses / expected.LastingClass, Numeric.Square(scatter.OfBlocks[1..].Max() / Numeric.Hypot(expected.BlockSize, UsualBlockSize)));
        expected = expected with { Unlikeness = Math.Max(Math.Max(1, ofCounts), expected.ReportsSizes ? Math.Sqrt(fit!.Misfit / UsualMisfit) : 0) };
        if (!(step <= UnsettledStep && ofCounts <= MostUnlike))
        {
            return null;
        }

        var shifts = new ShiftSeries([.. wet.Select((block, k) => fit!.Unshrunk(k, 1) is var (value, weight) ? new Shift(block.Start, value, weight) : default)], expected);
        var covariance = CovarianceOf(fit!, wet) + expected.LastingCurve + Gaussian.Variances(shifts.StormsInLevel, 0, 0);
        return new PeerMatch(
            rain, expected, new CurveBelief(pivot, new Gaussian(Vector<double>.Build.Dense(curve), covariance)),
                shifts, SizeGrid.DiameterOf(SizeGrid.LogSizeAt(comparison.Edges[0] - 2)))
        {
            LogNumber = fit!.Values[BlockComparison.Number],
        };
    }

    private static List<(CalibrationResult, double)> SharesIn(List<SharedBlock> wet) =>
        [.. wet.GroupBy(block => block.Peer.Calibration.Curve).Select(epoch => (epoch.First().Peer.Calibration, (double)epoch.Count() / wet.Count))];

    private static (double Pivot, double[] Curve)? Guess(SharedRain rain, List<SharedBlock> wet)
    {
        // A count that is most of the sensor's is too near its threshold, and a small one is chance.
        const double mostShare = 0.7, fewest = 20;
        var (bins, areas) = (rain.Own.Bins, rain.Own.Station.Sensor.AreaM2 / rain.Peer.Station.Sensor.AreaM2);
        var own = Numeric.RunningSums(Numeric.Tabulate(bins.Count, bin => wet.Sum(block => block.Own.Drops.ByBin[bin])));
        var peer = Numeric.RunningSums(Numeric.Tabulate(SizeGrid.Points, point => areas * wet.Sum(block => block.PeerDrops[point])));
        var points = GuessedSizesM.Select(diameter => (int)SizeGrid.PositionOf(SizeGrid.LogSizeOf(diameter)))
            .Select(point => (LogSize: SizeGrid.LogSizeAt(point), Above: peer[^1] - (peer[point] + peer[point + 1]) / 2))
            .Where(point => point.Above >= fewest && point.Above <= mostShare * own[^1])
            .Select(point => (point.LogSize, LogAmplitude: bins.LogAmplitudes[Array.FindLastIndex(own, below => own[^1] - below >= point.Above)]))
            .ToList();
        if (points is not [var low, .., var high] || high.LogAmplitude <= low.LogAmplitude)
        {
            return null;
        }

        var (slope, size) =
            (Math.Clamp((high.LogSize - low.LogSize) / (high.LogAmplitude - low.LogAmplitude), 0.4 / 3, 2.0 / 3), SizeGrid.LogSizeOf(CurveBelief.CommonPivotM));
        return (points.Average(point => point.LogAmplitude + (size - point.LogSize) / slope), [size, 3 * slope, 0]);
    }

    // The curve's own columns are its change from the curve in hand.
    private static (double, double)[] PriorOf(double[] curve, BlockComparison comparison, Scatter scatter) =>
    [
        .. curve.Select((value, i) => (CurveBelief.Vague.Mean[i] - value, Math.Sqrt(CurveBelief.Vague.Covariance[i, i]))),
        (0, scatter.Number), (0, comparison.SpreadSigma), (0, FilmSigma), (0, RateBiasSigma),
        .. comparison.Edges.Select(_ => (0.0, scatter.OfClasses)),
    ];

    // Blocks of one spell differ alike, so the part of the covariance that is due to them grows by as much as the spells' influence shows.
    private static Matrix<double> CovarianceOf(MixedFit fit, List<SharedBlock> wet)
    {
        const double expectedGrowth = 2;
        var ofBlocks = (fit.Covariance * fit.Information * fit.Covariance).SubMatrix(0, 3, 0, 3);
        var spells = wet.Index().GroupBy(block => block.Item.Start.Floor(ShiftSeries.SpellLength))
            .Select(spell => spell.Select(block => fit.InfluenceOf(block.Index, 3)).Aggregate((sum, next) => Numeric.Plus(sum, next, 1))).ToList();
        var seen = Enumerable.Range(0, 3).Average(i => spells.Sum(influence => influence[i] * influence[i]) / ofBlocks[i, i]);
        var growth = (PriorDegrees * expectedGrowth + spells.Count * seen) / (PriorDegrees + spells.Count - 1);
        return fit.Covariance.SubMatrix(0, 3, 0, 3) + Math.Max(0, growth - 1) * ofBlocks;
    }

    /// <summary>Standard deviations: of each block's own effects, of the lasting number, and of the lasting count in a class.</summary>
    private sealed record Scatter(double[] OfBlocks, double Number, double OfClasses)
    {
        public static Scatter In(MixedFit fit, Separation expected)
        {
            static double Blend(double prior, double sumOfSquares, int count) => Math.Sqrt((PriorDegrees * prior * prior + sumOfSquares) / (PriorDegrees + count));
            double Square(int effect) => Numeric.Square(fit.Values[effect]) + fit.Covariance[effect, effect];
            var classes = fit.Values.Length - BlockComparison.FirstClass;
            return new Scatter(
                Numeric.Tabulate(BlockComparison.BlockEffects, i => Blend(i == 0 ? expected.BlockNumber : expected.BlockSize, fit.SumOfSquares(i), fit.Weights.Length)),
                Math.Max(expected.LastingNumber, Blend(expected.LastingNumber, Square(BlockComparison.Number), 1)),
                Math.Max(expected.LastingClass, Blend(expected.LastingClass, Enumerable.Range(BlockComparison.FirstClass, classes).Sum(Square), classes)));
        }
    }
}
