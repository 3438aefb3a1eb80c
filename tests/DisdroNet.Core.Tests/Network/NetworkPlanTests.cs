using DisdroNet.Core.Network;

namespace DisdroNet.Core.Tests.Network;

public class NetworkPlanTests
{
    private static readonly GeoPoint Centre = new(47, 8);

    [Fact]
    public void A_bare_station_leans_on_references_and_never_on_another_bare_one()
    {
        PlannedStation[] stations = [Bare("here", 0), Bare("bare", 50) with { HalfWidth = 0.03 }, Gauged("near", 700), Gauged("far", 3000), Gauged("beyond", 11_000)];
        var plan = new NetworkPlan(stations);

        Assert.Equal(["near", "far"], plan.PeersFor(stations[0]).Select(peer => peer.Id));
        Assert.InRange(plan.ExpectedHalfWidthOf(stations[0])!.Value, 0.05, 0.12);
        Assert.Null(plan.ExpectedHalfWidthOf(Bare("alone", -30_000)));
    }

    [Fact]
    public void One_more_gauge_goes_to_the_middle_of_those_that_have_none_in_reach()
    {
        var plan = new NetworkPlan([Gauged("gauged", 0), Bare("served", 300), Bare("west", 19_000), Bare("middle", 20_000), Bare("east", 21_000)]);

        var proposal = plan.BestPlaceForGauge()!;

        Assert.Equal("middle", proposal.StationId);
        Assert.Equal(["east", "middle", "west"], proposal.HalfWidths.Keys.Order());
        Assert.Null(new NetworkPlan([Gauged("gauged", 0)]).BestPlaceForGauge());
    }

    [Fact]
    public void The_proposal_is_the_best_of_trying_every_station()
    {
        var random = new Random(3);
        var stations = Enumerable.Range(0, 40)
            .Select(i => new PlannedStation($"s{i}", Centre.Moved(random.Next(5000), random.Next(5000)), i < 5 ? 0.05 : null, HasReference: i < 5)).ToList();
        double LossWithGaugeAt(PlannedStation site)
        {
            var after = stations.ConvertAll(station => station == site ? site with { HasReference = true } : station);
            var plan = new NetworkPlan(after);
            return after.Sum(station => Math.Pow(plan.ExpectedHalfWidthOf(station)!.Value, 2));
        }

        Assert.Equal(stations.MinBy(LossWithGaugeAt)!.Id, new NetworkPlan(stations).BestPlaceForGauge()!.StationId);
    }

    private static PlannedStation Bare(string id, double eastM) => new(id, Centre.Moved(eastM, 0), null, HasReference: false);

    private static PlannedStation Gauged(string id, double eastM) => new(id, Centre.Moved(eastM, 0), 0.05, HasReference: true);
}
