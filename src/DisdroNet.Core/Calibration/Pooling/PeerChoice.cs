using DisdroNet.Core.Numerics;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>A station that could be another's peer.</summary>
/// <param name="HalfWidth">The widest relative half-width of its band, as it is or as it is expected to be.</param>
public readonly record struct PeerOffer(string Id, double DistanceM, double HalfWidth);

/// <summary>Which neighbours make good peers, and what they would give, known before any rain is compared.</summary>
public static class PeerChoice
{
    /// <summary>A fourth adds little to three, since their errors are partly the same.</summary>
    private const int Suggested = 3;

    /// <summary>The widest part of a link's band after 150 mm, over its lasting difference in size. From <c>tests/bench peers</c>.</summary>
    private const double LinkPerLastingSize = 1.35;

    /// <summary>Farther than this, a station sees other storms, and is not used.</summary>
    public static double FarthestM => 10_000;

    /// <returns>Null where either has no position, or they are the same station, or too far apart.</returns>
    public static PeerOffer? OfferOf(Station peer, double halfWidth, Station to) =>
        peer.Id != to.Id && to.DistanceTo(peer) is { } distance && distance <= FarthestM ? new PeerOffer(peer.Id, distance, halfWidth) : null;

    /// <summary>The few that would give the narrowest band, the best first.</summary>
    public static IReadOnlyList<PeerOffer> Best(IEnumerable<PeerOffer> offers) =>
    [
        .. offers.Where(offer => offer.DistanceM <= FarthestM)
            .OrderBy(offer => Numeric.Hypot(OfLink(offer), OfPeer(offer))).ThenBy(offer => offer.Id, StringComparer.Ordinal).Take(Suggested),
    ];

    /// <summary>The half-width of the band to expect from these peers, after some 150 mm of shared rain. Infinite for none.</summary>
    public static double ExpectedHalfWidth(IReadOnlyList<PeerOffer> peers)
    {
        if (peers.Count == 0)
        {
            return double.PositiveInfinity;
        }

        double Between(int i, int j) => (i == j ? 1 : PeerAverage.LeastCorrelation) * (OfLink(peers[i]) * OfLink(peers[j]) + OfPeer(peers[i]) * OfPeer(peers[j]));
        var all = Enumerable.Range(0, peers.Count).ToList();
        var weights = PeerAverage.WeightsFor(peers.Count, all, Between);
        return Math.Exp(CalibrationCurve.BandSigmas * Math.Sqrt(all.Sum(i => all.Sum(j => weights[i] * weights[j] * Between(i, j))))) - 1;
    }

    private static double OfLink(PeerOffer offer) => LinkPerLastingSize * new Separation(offer.DistanceM / 1000, ReportsSizes: false).LastingSize;

    private static double OfPeer(PeerOffer offer) => Math.Log(1 + offer.HalfWidth) / CalibrationCurve.BandSigmas;
}
