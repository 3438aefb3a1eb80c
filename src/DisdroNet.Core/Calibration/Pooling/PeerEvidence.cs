using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>All that a station's peers say of its sensor, once the faults that they show are taken out.</summary>
/// <param name="Matches">At least one.</param>
internal sealed record PeerEvidence(List<PeerMatch> Matches)
{
    /// <summary>A step in the sizes counts beyond the second of these standard deviations. From the first on, the band allows for it.</summary>
    private const double SuspectStep = 3, CertainStep = 4.5;

    /// <summary>A drift is cut back step by step, each time to its later part. This sets only the cost.</summary>
    private const int MostSteps = 4;

    /// <summary>The measured sizes end where only this many drops lie beyond, as in Eq. E18.</summary>
    private const int FewestDropsBeyond = 3;

    public PeerAverage Average { get; } = new(Matches);

    /// <summary>The shifts against all the peers that have a say.</summary>
    private ShiftSeries Shifts => ShiftSeries.Across([.. Matches.Where(match => !Average.Outvoted.Contains(match.PeerId)).Select(match => match.Shifts)]);

    public bool IsOfOneStorm => Shifts.StormCount == 1;

    /// <summary>The sensor's own rain, in the blocks that it shares with any peer.</summary>
    public double DepthM
    {
        get
        {
            var (curve, own) = (Average.Curve.Curve, Matches[0].Rain.Own);
            var blocks = Matches.SelectMany(match => match.Rain.Wet).DistinctBy(block => block.Start).ToList();
            var counts = Numeric.Tabulate(own.Bins.Count, bin => blocks.Sum(block => block.Own.Drops.ByBin[bin]));
            return SharedRain.DepthOf(SizeWindow.OnGrid(counts, bin => curve.LogSizeOf(own.Bins.LogAmplitudes[bin])), own);
        }
    }

    /// <summary>Looks for the faults of a sensor that has nothing but its peers to show them.</summary>
    /// <returns>The flags, and the matches with what they leave. There may be none.</returns>
    public static (List<PeerMatch> Matches, List<Flag> Flags) Screen(List<PeerMatch> matches)
    {
        List<PeerMatch> Again(Func<SharedRain, SharedRain> change) =>
            [.. matches.Select(match => PeerMatch.Of(change(match.Rain), 1000 * match.Separation.Km)).OfType<PeerMatch>()];

        List<Flag> flags = [.. PeerSilences.In(matches)];
        if (new PeriodSet(flags.Where(flag => flag.Kind == FlagKind.SensorNoise).Select(flag => flag.Period)) is var noise && noise.Any())
        {
            matches = Again(rain => rain with { Blocks = rain.Blocks.FindAll(block => !noise.Overlaps(new Period(block.Start, block.Start + DropTally.BlockLength))) });
        }

        for (var steps = 0; steps < MostSteps && matches.Count > 0 && new PeerEvidence(matches).Shifts.Step() is { Sigmas: > CertainStep } step; steps++)
        {
            flags.Add(new Flag(
                FlagKind.GainStep,
                step.Between,
                $"From here on the sensor reads drops {Wording.SizeChange(step.Change)} than before, against its peers. Its gain has changed, or it was moved"
                + (matches.Count == 1 ? ", or the peer was" : "") + ". Only the later rain was used."));
            matches = Again(rain => rain.From(step.Between.To));
        }

        return (matches, flags);
    }

    /// <param name="doubtsGain">Whether a change of gain that is too slight to flag must be allowed for.</param>
    public CurveEvidence ToEvidence(bool doubtsGain)
    {
        var (belief, shifts, bins) = (Average.Curve, Shifts, Matches[0].Rain.Own.Bins);
        var allowance = doubtsGain && shifts.Step() is { Sigmas: > SuspectStep } step ? Math.Abs(step.Change) * step.ShareBefore : 0;
        return (belief with { Values = belief.Values.Widened(Gaussian.Variances(allowance, 0, 0)) }).ToEvidence() with
        {
            StormSigma = shifts.OfOneStorm,
            SmallestM = Matches.Min(match => match.SmallestM),
            LargestM = belief.Curve.DiameterOf(Math.Min(bins.LogAmplitudeAbove(FewestDropsBeyond), bins.LogCeiling)),
        };
    }

    /// <param name="share">The peers' share in the scale.</param>
    public IEnumerable<ScaleSource> Sources(double share) =>
        from entry in Matches.Index()
        where Average.Weights[entry.Index] > 0
        from epoch in entry.Item.Calibrations
        from source in epoch.Result.Sources
        group (Source: source with { Path = [entry.Item.PeerId, .. source.Path] }, Share: share * Average.Weights[entry.Index] * epoch.Share * source.Share)
            by (source.Kind, entry.Index, string.Join('/', source.Path)) into same
        select same.First().Source with { Share = same.Sum(part => part.Share) };
}
