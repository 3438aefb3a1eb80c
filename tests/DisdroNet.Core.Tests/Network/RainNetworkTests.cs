using DisdroNet.Core.Network;
using MathNet.Numerics.Statistics;
using static DisdroNet.Core.Tests.Network.HandMadeNetwork;

namespace DisdroNet.Core.Tests.Network;

public class RainNetworkTests
{
    [Theory]
    [InlineData(12, 0)]
    [InlineData(-4, 3)]
    [InlineData(5, -18)]
    public void The_lags_between_stations_give_the_motion(double east, double north)
    {
        var speed = double.Hypot(east, north);

        var found = Of(Cross, (x, y, second) => Bands((x * east + y * north) / speed - speed * second)).EstimateMotion()!.Value;

        Assert.InRange(double.Hypot(found.EastMPerS - east, found.NorthMPerS - north) / speed, 0, 0.05);
    }

    [Fact]
    public void No_motion_is_claimed_where_the_data_cannot_show_one()
    {
        var random = new Random(1);

        Assert.Null(Of([(0, 0), (500, 10), (1100, 0), (2000, 20)], (x, _, second) => Bands(x - 10 * second)).EstimateMotion());
        Assert.Null(Of(Cross[..2], (x, _, second) => Bands(x - 10 * second)).EstimateMotion());
        Assert.Null(Of(Cross, (_, _, second) => Bands(10 * second)).EstimateMotion());
        Assert.Null(Of(Cross, (_, _, _) => 0).EstimateMotion());
        Assert.Null(Of(Cross, (_, _, _) => random.NextDouble()).EstimateMotion());
    }

    [Fact]
    public void Stations_without_a_position_or_data_are_left_out()
    {
        var placed = StationAt("placed", Centre, _ => 1);

        var network = new RainNetwork(
            [placed, StationAt("silent", Centre, _ => null), placed with { Station = placed.Station with { Id = "lost", Latitude = null } }]);

        Assert.Equal("placed", Assert.Single(network.Stations).Id);
        Assert.Empty(new RainNetwork([]).Variability().RainRate.Pairs);
        Assert.Null(new RainNetwork([]).EstimateMotion());
    }

    [Fact]
    public void Steps_of_different_lengths_are_refused() =>
        Assert.Throws<BadInputException>(() => new RainNetwork([StationAt("a", Centre, _ => 1), StationAt("b", Centre, _ => 1, stepS: 30)]));

    [Fact]
    public void Steps_that_are_dry_at_both_stations_or_missing_at_one_do_not_count_towards_their_correlation()
    {
        static double Rain(double east, double second) => Bands(east - 10 * second);
        var network = Of([(0, 0), (400, 0)], (east, _, second) => second < 1800 ? 0 : east > 0 && second > 6000 ? null : Rain(east, second));
        var seconds = Enumerable.Range(30, 70).Select(minute => 60 * minute + 30.0).ToList();

        var pair = Assert.Single(network.Variability().RainRate.Pairs);

        Assert.Equal(70, pair.Steps);
        Assert.Equal(400, pair.DistanceM, 0.1);
        Assert.Equal(Correlation.Pearson(seconds.Select(second => Rain(0, second)), seconds.Select(second => Rain(400, second))), pair.Correlation, 1e-9);
    }

    [Theory]
    [InlineData(0.95, 3000, 1)]
    [InlineData(0.8, 900, 1.6)]
    public void The_fitted_decay_finds_its_three_constants(double nugget, double distanceM, double shape)
    {
        var truth = new CorrelationDecay(nugget, distanceM, shape);

        var fit = CorrelationDecay.Fit([.. Enumerable.Range(0, 20).Select(i => new StationPair("a", "b", 200 * i, truth.At(200 * i), 100))])!;

        Assert.Equal(nugget, fit.Nugget, 0.01);
        Assert.Equal(1, fit.DistanceM / distanceM, 0.03);
        Assert.Equal(shape, fit.Shape, 0.051);
    }

    [Fact]
    public void No_decay_is_fitted_where_none_is_seen() =>
        Assert.Null(CorrelationDecay.Fit([.. Enumerable.Range(1, 20).Select(i => new StationPair("a", "b", 200 * i, 0.9, 100))]));
}
