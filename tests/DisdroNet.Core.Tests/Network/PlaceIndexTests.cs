using DisdroNet.Core.Network;

namespace DisdroNet.Core.Tests.Network;

public class PlaceIndexTests
{
    [Theory]
    [InlineData(47, 8, 1500)]
    [InlineData(-17, 180, 1500)]
    [InlineData(47, 8, double.PositiveInfinity)]
    public void It_finds_what_measuring_every_distance_finds(double latitude, double longitude, double reachM)
    {
        var (random, centre) = (new Random(1), new GeoPoint(latitude, longitude));
        var places = Enumerable.Range(0, 200).Select(i => (Item: i, Place: centre.Moved(random.Next(-3000, 3000), random.Next(-3000, 3000)))).ToList();
        var index = new PlaceIndex<int>(places);

        Assert.All(places.Take(20), from => Assert.Equal(
            places.Select(other => (other.Item, DistanceM: from.Place.DistanceTo(other.Place))).Where(other => other.DistanceM <= reachM).OrderBy(other => other.DistanceM),
            index.Around(from.Place, reachM)));
    }
}
