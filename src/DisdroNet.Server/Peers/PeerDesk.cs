using System.Security.Claims;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Peers;

/// <summary>The peers that would give a station the narrowest band.</summary>
/// <param name="Peers">The best first. Empty where no station with a reference stands within reach, or the station has no position.</param>
/// <param name="ExpectedHalfWidth">From these peers alone, after some 150 mm of shared rain.</param>
public sealed record PeerSuggestion(string Id, IReadOnlyList<PeerOffer> Peers, double? ExpectedHalfWidth);

/// <summary>Suggests peers, and gives them to stations when asked to.</summary>
internal sealed class PeerDesk(IDbContextFactory<NetworkDb> databases, AccuracySurvey survey, TimeProvider clock)
{
    public async Task<PeerSuggestion> SuggestAsync(string id, CancellationToken cancellation = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.ReadStationAsync(id, cancellation);
        return (await SuggestAsync(station => station.Id == id, cancellation)).SingleOrDefault() ?? new PeerSuggestion(id, [], null);
    }

    /// <summary>Replaces a station's peers with the suggested ones.</summary>
    public async Task<PeerSuggestion> ChooseAsync(ClaimsPrincipal actor, string id, CancellationToken cancellation = default)
    {
        var suggestion = await SuggestAsync(id, cancellation);
        return suggestion.Peers.Count > 0
            ? (await GiveAsync(actor, [suggestion], cancellation))[0]
            : throw RefusedException.Conflict(
                $"Station '{id}' can be given no peers. It must be in service and have a position, "
                + $"within {PeerChoice.FarthestM / 1000} km of one with a reference of its own.");
    }

    /// <summary>Gives peers to every station that has neither peers nor a reference, and has some within reach.</summary>
    public async Task<List<PeerSuggestion>> ChooseForAllAsync(ClaimsPrincipal actor, CancellationToken cancellation = default) =>
        await GiveAsync(actor, await SuggestAsync(station => station is { HasReference: false, Peers: [] }, cancellation), cancellation);

    private async Task<List<PeerSuggestion>> SuggestAsync(Func<StationAccuracy, bool> isWanted, CancellationToken cancellation)
    {
        var stations = await survey.ListAsync(cancellation);
        var plan = AccuracySurvey.PlanOf(stations);
        return
        [
            .. from station in stations.Where(isWanted)
               let peers = station.Planned is { } planned ? plan.PeersFor(planned) : []
               where peers.Count > 0
               select new PeerSuggestion(station.Id, peers, PeerChoice.ExpectedHalfWidth(peers)),
        ];
    }

    private async Task<List<PeerSuggestion>> GiveAsync(ClaimsPrincipal actor, List<PeerSuggestion> suggestions, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);
        var rows = await db.LockStationsAsync([.. suggestions.Select(suggestion => suggestion.Id)], cancellation);
        var given = suggestions.FindAll(suggestion => rows.ContainsKey(suggestion.Id));
        foreach (var (id, peers, _) in given.OrderBy(suggestion => suggestion.Id, StringComparer.Ordinal))
        {
            await changes.DescribeAsync(rows[id], rows[id].Document() with { Peers = [.. peers.Select(peer => peer.Id)] }, cancellation);
        }

        await changes.CommitAsync(cancellation);
        return given;
    }
}
