namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>The faults of a sensor that only its peers can show, where it has no reference: silence in their rain, and peaks under their dry sky.</summary>
internal static class PeerSilences
{
    /// <summary>A shower can bring this much to every peer and miss the sensor, and as much again for each km to the nearest. A judgement.</summary>
    private const double MissableM = 1.5e-3;

    /// <summary>A block with no more drops is silent.</summary>
    private const int StrayDrops = 2;

    /// <summary>No shower stays over one station, and off two neighbours, for this many blocks.</summary>
    private const int BlocksOfNoise = 6;

    public static IEnumerable<Flag> In(IReadOnlyList<PeerMatch> matches)
    {
        var blocks = matches.SelectMany(match => match.Rain.Blocks).GroupBy(block => block.Start).OrderBy(block => block.Key).Select(block => block.ToList()).ToList();
        var missable = MissableM * (1 + matches.Min(match => match.Separation.Km));
        var outages = Runs(blocks, block => block[0].Own.Drops.Seen <= StrayDrops)
            .Select(run => (Period: PeriodOf(run), DepthM: run.Sum(block => block.Min(peer => peer.DepthM))))
            .Where(run => run.DepthM > missable)
            .Select(run => new Flag(
                FlagKind.SensorOutage, run.Period, $"The sensor was silent while its peers had {Wording.Millimetres(run.DepthM)} of rain. This time was left out."));
        var noise = Runs(blocks, block => block[0].Own.Drops.Seen >= WetHour.FewestDrops)
            .Select(run => (Period: PeriodOf(run), Dry: run.FindAll(block => block.Count > 1 && block.TrueForAll(peer => peer.Peer.Drops.Seen <= StrayDrops))))
            .Where(run => run.Dry.Count >= BlocksOfNoise)
            .Select(run => new Flag(FlagKind.SensorNoise, run.Period, "The sensor went on reporting peaks for hours in which its peers were dry. This time was left out."));
        return outages.Concat(noise);
    }

    private static List<List<List<SharedBlock>>> Runs(List<List<SharedBlock>> blocks, Func<List<SharedBlock>, bool> holds) =>
        blocks.Where(holds).SplitWhere((earlier, later) => later[0].Start - earlier[0].Start > DropTally.BlockLength);

    private static Period PeriodOf(List<List<SharedBlock>> run) => new(run[0][0].Start, run[^1][0].Start + DropTally.BlockLength);
}
