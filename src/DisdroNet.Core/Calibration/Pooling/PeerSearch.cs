using DisdroNet.Core.Calibration.Physical.Reporting;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Goes through one station's peers, the nearest first, and keeps the matches and the reasons why others gave none.</summary>
internal sealed class PeerSearch
{
    /// <summary>More add next to nothing, since their errors are partly the same.</summary>
    private const int MostPeers = 4;

    private readonly IStationSource source;
    private readonly RainWindow window;
    private readonly CalibrationResult own;
    private readonly DropTally tally;
    private readonly List<(Station Station, double? DistanceM)> candidates = [];
    private readonly List<PeerMatch> matches = [];
    private readonly Dictionary<string, PeerUse> uses = [];

    private PeerSearch(IStationSource source, RainWindow window, CalibrationResult own, DropTally tally) =>
        (this.source, this.window, this.own, this.tally) = (source, window, own, tally);

    /// <param name="own">What the station's own references gave, from a window in which its sensor has drops.</param>
    public static async Task<PeerSearch> StartAsync(IStationSource source, Station station, RainWindow window, CalibrationResult own)
    {
        var sinceStep = Period.Always with { From = own.Flags.Any(flag => flag.Kind == FlagKind.GainStep) ? own.Span!.Value.From : Period.Always.From };
        var search = new PeerSearch(source, window, own, DropTally.Of(station, await source.ReadAsync(station, window), [new CalibrationEpoch(sinceStep, own)])
            ?? throw new InvalidOperationException($"The drops of station '{station.Id}' were withdrawn while it was being calibrated."));
        foreach (var id in station.Peers.Distinct())
        {
            var peer = await source.FindAsync(id);
            var distance = peer is null ? null : station.DistanceTo(peer);
            var unused = peer is null ? "is not a station of this network"
                : distance > PeerChoice.FarthestM ? $"is farther than {Wording.Number(PeerChoice.FarthestM / 1000)} km"
                : null;
            search.uses[id] = new PeerUse(id, distance, 0, 0, unused ?? $"is not among the {MostPeers} nearest that can be used");
            if (unused is null)
            {
                search.candidates.Add((peer!, distance));
            }
        }

        return search;
    }

    /// <summary>Tries the peers that have given no match yet.</summary>
    /// <param name="timelineOf">What a peer can lend in this round.</param>
    /// <returns>Whether any was added.</returns>
    public async Task<bool> AddPeersAsync(Func<Station, Task<IReadOnlyList<CalibrationEpoch>>> timelineOf)
    {
        // A peer that only passes on what a nearer link has brought would count it twice.
        var (before, counted) = (matches.Count, matches.SelectMany(PeerAverage.StationsBehind).ToHashSet());
        foreach (var (peer, distance) in candidates.OrderBy(candidate => candidate.DistanceM ?? Separation.UnknownM)
            .ThenBy(candidate => candidate.Station.Id, StringComparer.Ordinal))
        {
            if (matches.Count == MostPeers || matches.Exists(match => match.PeerId == peer.Id))
            {
                continue;
            }

            var timeline = await timelineOf(peer);
            var behind = timeline.SelectMany(epoch => epoch.Result.Sources).SelectMany(source => source.Path).ToList();
            var unused = timeline.All(epoch => epoch.Result.Curve is null) ? "has no calibration for this rain from a reference within reach"
                : behind.Contains(tally.Station.Id) ? "takes its own scale from this station"
                : behind.Exists(counted.Contains) ? "takes its own scale from a station that is already used"
                : await MatchAsync(peer, distance, timeline);
            uses[peer.Id] = uses[peer.Id] with { Unused = unused };
        }

        return matches.Count > before;
    }

    /// <summary>The result of the matches so far.</summary>
    public CalibrationResult Conclude(ModelShape? shape)
    {
        var (screened, flags) = own.Evidence is null ? PeerEvidence.Screen(matches) : (matches, []);
        var step = flags.FindLast(flag => flag.Kind == FlagKind.GainStep);
        var result = own with
        {
            Flags = [.. own.Flags.Concat(flags).OrderBy(flag => flag.Period.From)],
            Span = step is null ? own.Span : own.Span!.Value with { From = step.Period.Middle() },
        };
        var evidence = screened.Count == 0 ? null : new PeerEvidence(screened);
        foreach (var match in matches)
        {
            var place = screened.FindIndex(kept => kept.PeerId == match.PeerId);
            var weight = place < 0 ? 0 : evidence!.Average.Weights[place];
            uses[match.PeerId] = uses[match.PeerId] with
            {
                Weight = weight,
                SharedRainMm = place < 0 ? 0 : 1000 * screened[place].DepthM,
                Unused = weight > 0 ? null
                    : place < 0 ? "has shared too little rain since the fault"
                    : evidence!.Average.Outvoted.Contains(match.PeerId) ? "disagrees with the others"
                    : "adds nothing to the others",
            };
        }

        return PooledCurve.Of(result, tally.Station.Sensor, evidence, shape);
    }

    /// <summary>The result, with what came of each peer.</summary>
    public CalibrationResult Explained(CalibrationResult result)
    {
        var unused = uses.Values.Where(use => use.Unused is not null && result.Verdict != Verdict.Calibrated).Select(use => $"Peer '{use.Id}' {use.Unused}.");
        var reasons = result.Reasons.Select(reason => reason.StartsWith(Advice.NoReference, StringComparison.Ordinal) ? PoolingAdvice.NoPeerServes : reason);
        return result with { Peers = [.. uses.Values], Reasons = [.. reasons, .. unused] };
    }

    /// <returns>Why there is no match; null where there is one.</returns>
    private async Task<string?> MatchAsync(Station peer, double? distanceM, IReadOnlyList<CalibrationEpoch> timeline)
    {
        var (drops, starts) = (DropTally.Of(peer, await source.ReadAsync(peer, window), timeline), DropTally.StartsIn(window));
        if (drops is not null && tally.LagBehind(drops, starts) is { } lag)
        {
            return $"has the same rain {Wording.Duration(lag.Duration())} {(lag > TimeSpan.Zero ? "earlier" : "later")} than this sensor. Check both clocks and time zones";
        }

        var rain = drops is null ? null : SharedRain.Of(tally, drops, starts);
        if (rain is null || rain.Wet.Count < PeerMatch.FewestBlocks)
        {
            return $"has shared under {Wording.Duration(PeerMatch.FewestBlocks * DropTally.BlockLength)} of rain with this sensor. If more has fallen, check the clocks and the uploads";
        }

        if (PeerMatch.Of(rain, distanceM ?? Separation.UnknownM) is not { } match)
        {
            return "counts drops that no curve makes this sensor's like. Check both for false peaks, and their clocks and stated areas";
        }

        matches.Add(match);
        return null;
    }
}
