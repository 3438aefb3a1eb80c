using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Network;

/// <summary>A station, as far as planning needs it.</summary>
/// <param name="HalfWidth">The widest relative half-width of its band. Null where it has no curve.</param>
/// <param name="HasReference">Whether it has a gauge, a laser, a radar or a maker's calibration of its own.</param>
public sealed record PlannedStation(string Id, GeoPoint Place, double? HalfWidth, bool HasReference);

/// <summary>What one more gauge at a station would bring.</summary>
/// <param name="HalfWidths">Of each station whose band would narrow, this one included.</param>
public sealed record GaugeProposal(string StationId, IReadOnlyDictionary<string, double> HalfWidths);

/// <summary>The accuracy that each station can reach with the references that the network has, and where one more would help most (docs/witnesses.md, "Planning").</summary>
public sealed class NetworkPlan
{
    /// <summary>The half-width of a field station with a gauge and no laser after 100 mm, for a network that has none to go by. A judgement.</summary>
    private const double UsualGaugedHalfWidth = 0.06;

    /// <summary>A station without peers counts as this wide, so that it weighs much but does not hide all others. A judgement.</summary>
    private const double WidestHalfWidth = 0.3;

    /// <summary>The best peers are sought among so many of the nearest references, and a gauge is tried at so many of a station's nearest neighbours.</summary>
    private const int MostOffers = 12, MostTrials = 100;

    private readonly IReadOnlyList<PlannedStation> stations;
    private readonly PlaceIndex<PlannedStation> references;
    private readonly double gaugedHalfWidth;

    public NetworkPlan(IReadOnlyList<PlannedStation> stations)
    {
        var anchored = stations.Where(station => station.HasReference).ToList();
        (this.stations, references) = (stations, new PlaceIndex<PlannedStation>(anchored.Select(station => (station, station.Place))));
        gaugedHalfWidth = anchored.Select(station => station.HalfWidth).OfType<double>().Where(width => width < WidestHalfWidth).ToArray() is [_, ..] known
            ? Numeric.Median(known)
            : UsualGaugedHalfWidth;
    }

    /// <summary>The best peers among the stations with a reference. One that has no curve yet is taken to get the network's usual band.</summary>
    public IReadOnlyList<PeerOffer> PeersFor(PlannedStation station) => PeerChoice.Best(references.Around(station.Place, PeerChoice.FarthestM)
        .Where(other => other.Item.Id != station.Id).Take(MostOffers)
        .Select(other => new PeerOffer(other.Item.Id, other.DistanceM, other.Item.HalfWidth ?? gaugedHalfWidth)));

    /// <summary>With its own reference, or else with its best peers after some 150 mm. Null where it has neither.</summary>
    public double? ExpectedHalfWidthOf(PlannedStation station) =>
        station.HasReference ? station.HalfWidth ?? gaugedHalfWidth : PeersFor(station) is [_, ..] peers ? PeerChoice.ExpectedHalfWidth(peers) : null;

    /// <summary>The station at which a gauge would most lower the sum of the squared half-widths. Null where it would narrow no band.</summary>
    public GaugeProposal? BestPlaceForGauge()
    {
        var bare = stations.Where(station => !station.HasReference).ToList();
        var index = new PlaceIndex<PlannedStation>(bare.Select(station => (station, station.Place)));
        var gains =
            from station in bare
            let peers = PeersFor(station)
            let before = Math.Min(PeerChoice.ExpectedHalfWidth(peers), WidestHalfWidth)
            from site in index.Around(station.Place, ReachOfBetter(peers)).Take(MostTrials)
            let after = site.Item == station
                ? gaugedHalfWidth
                : PeerChoice.ExpectedHalfWidth(PeerChoice.Best(peers.Append(new PeerOffer(site.Item.Id, site.DistanceM, gaugedHalfWidth))))
            where after < before
            group (station.Id, After: after, Gain: before * before - after * after) by site.Item.Id;
        return gains.OrderBy(site => site.Key, StringComparer.Ordinal).MaxBy(site => site.Sum(helped => helped.Gain)) is { } best
            ? new GaugeProposal(best.Key, best.ToDictionary(helped => helped.Id, helped => helped.After))
            : null;
    }

    // A new gauge takes no place among a full set of peers that are all nearer and no worse.
    private double ReachOfBetter(IReadOnlyList<PeerOffer> peers)
    {
        var probe = new PeerOffer("", peers.Select(peer => peer.DistanceM).DefaultIfEmpty().Max() + 1, gaugedHalfWidth);
        return PeerChoice.Best(peers.Append(probe)).Contains(probe) ? PeerChoice.FarthestM : probe.DistanceM;
    }
}
