using System.Text.Json;
using DisdroNet.Core.Network;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using MathNet.Numerics.Statistics;
using static DisdroNet.Core.Tests.Network.HandMadeNetwork;

namespace DisdroNet.Core.Tests.Network;

public class DropVolumeTests
{
    private const double Steady = 1e5;

    private static readonly DateTime Noon = Start.AddMinutes(60);
    private static readonly RainNetwork Uniform = Of(Cross, (_, _, _) => Steady);

    /// <summary>The same everywhere, and N(D) is the time in seconds, so that a value tells when its drops land.</summary>
    private static readonly RainNetwork Clock = Of(Cross, (_, _, second) => second);

    public static TheoryData<int> Sizes { get; } = [.. WetClasses];

    [Theory]
    [InlineData(9, 0)]
    [InlineData(23, 0)]
    [InlineData(9, 2)]
    [InlineData(23, -3)]
    public void The_drops_aloft_are_those_that_land_one_fall_later(int size, double updraft)
    {
        var aloft = new DropVolume(Clock, new() { UpdraftMPerS = updraft }).At(Centre, 600, Noon);

        var landsAt = aloft.ConcentrationsPerM4[size]!.Value * Speed(size, 600) / Speed(size, 0);

        Assert.Equal(3600 + 600 / (Speed(size, 300) - updraft), landsAt, 0.5);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_wind_carries_each_size_its_own_distance(int size)
    {
        var eastward = Of(Enumerable.Range(0, 24).Select(i => (i / 2 * 200.0, i % 2 * 200.0)), (east, _, _) => 2000 + east);
        var volume = new DropVolume(eastward, new() { Motion = default(Velocity), Wind = new(10, 0) });

        var landsEast = volume.At(Centre, 500, Noon).ConcentrationsPerM4[size]!.Value * Speed(size, 500) / Speed(size, 0) - 2000;

        Assert.Equal(10 * 500 / Speed(size, 250), landsEast, 15.0);
    }

    [Fact]
    public void A_moving_pattern_is_followed_beyond_the_last_station()
    {
        var volume = new DropVolume(Of(Cross, (east, _, second) => Bands(east - 12 * second)), new());
        var minutes = Enumerable.Range(10, 100).ToList();

        var found = minutes.Select(minute => volume.At(Centre.Moved(3000, 0), 0, Start.AddMinutes(minute)).ConcentrationsPerM4[9]!.Value).ToList();
        var truth = minutes.ConvertAll(minute => Bands(3000 - 12 * 60 * minute));

        Assert.InRange(Correlation.Pearson(found, truth), 0.98, 1);
        Assert.Equal(1, found.Sum() / truth.Sum(), 0.05);
    }

    [Fact]
    public void The_same_flux_of_hail_means_a_concentration_that_suits_its_own_fall_speed()
    {
        var diameter = DiameterClasses.All[23].CentreM;
        var hailSpeed = Math.Sqrt(4 * 9.80665 * 900 * diameter / (3 * 0.6 * 1.204));

        var ground = new DropVolume(Uniform, new() { Hydrometeor = Hydrometeor.Hail, RelativeHumidity = 0.3 }).At(Centre, 0, Noon);

        Assert.Equal(Speed(23, 0) / hailSpeed, ground.ConcentrationsPerM4[23]!.Value / Steady, 0.001);
    }

    [Fact]
    public void In_dry_air_the_same_drops_were_larger_aloft_and_small_ones_most_of_all()
    {
        var dry = new DropVolume(Uniform, new() { RelativeHumidity = 0.7 }).At(Centre, 1000, Noon);
        var moist = new DropVolume(Uniform, new()).At(Centre, 1000, Noon);
        double Growth(int size) => dry.Sizes[size].CentreM / moist.Sizes[size].CentreM;
        static double Flux(DropsAloft drops) =>
            drops.ConcentrationsPerM4[9]!.Value * (drops.Sizes[9].UpperM - drops.Sizes[9].LowerM)
            * FallSpeedLaw.Beard1976.SpeedOf(drops.Sizes[9].CentreM, 1000);

        // By hand: 225 s of fall with a ventilation of 5.6 adds 8 × 1.05e-10 × 0.3 × 5.6 × 225 m² to D².
        Assert.Equal(Math.Sqrt(1 + 3.18e-7 / 1.1025e-6), Growth(9), 0.01);
        Assert.InRange(Growth(23), 1.001, 1.03);
        Assert.Equal(1, Flux(dry) / Flux(moist), 1e-9);
        Assert.True(dry.ReflectivityDbz > moist.ReflectivityDbz);
    }

    [Fact]
    public void What_no_station_sees_is_unknown_and_not_dry()
    {
        var volume = new DropVolume(Uniform, new());
        var lifted = new DropVolume(Uniform, new() { UpdraftMPerS = 5 }).At(Centre, 300, Noon);

        Assert.Null(volume.At(Centre.Moved(0, 5000), 0, Noon).ReflectivityDbz);
        Assert.Null(volume.At(Centre, 2000, Start.AddMinutes(Minutes - 1)).ReflectivityDbz);
        Assert.Null(new DropVolume(Uniform, new() { UpdraftMPerS = 12 }).At(Centre, 300, Noon).ReflectivityDbz);
        Assert.Equal((false, true), (lifted.ConcentrationsPerM4[9].HasValue, lifted.ReflectivityDbz.HasValue));
        Assert.Equal(DropVolume.NoRainDbz, new DropVolume(Of(Cross, (_, _, _) => 0), new()).At(Centre, 300, Noon).ReflectivityDbz);
    }

    [Fact]
    public void A_station_without_data_does_not_count_as_dry()
    {
        var network = Of(Cross, (east, _, second) => east == 0 && second > 1800 ? null : Steady);

        Assert.Equal(1, new DropVolume(network, new()).At(Centre, 0, Noon).ConcentrationsPerM4[9]!.Value / Steady, 1e-9);
    }

    [Fact]
    public void The_slices_and_the_map_show_what_the_points_do()
    {
        var network = Of(Cross, (east, north, second) => Bands(east + north - 9 * second));
        var (volume, end) = (new DropVolume(network, new()), Centre.Moved(600, 300));
        var (level, upright) = (volume.HorizontalSlice(network.Area, 400, Noon, 5), volume.VerticalSlice(Centre, end, 800, Noon, 5));
        var map = volume.RainMap(new MapArea(Centre, 30_000, 30_000), Noon.AddSeconds(30), 3);

        Assert.Equal(volume.At(new(level.Latitudes[1], level.Longitudes[3]), 400, Noon).ReflectivityDbz!.Value, level.Values[1][3]!.Value, 1e-6);
        Assert.Equal(volume.At(end, 200, Noon).ReflectivityDbz!.Value, upright.ReflectivityDbz[1][4]!.Value, 1e-6);
        Assert.Equal(double.Hypot(600, 300), upright.DistancesM[^1], 1.0);
        Assert.Equal(1, map.Values[1][1]!.Value / (Bands(-9 * 3630) * 1e-11 * 3.6e6), 0.1);
        Assert.Null(map.Values[0][2]);
        Assert.Equal(map.Values[0], JsonSerializer.Deserialize<MapGrid>(JsonSerializer.Serialize(map))!.Values[0]);
    }

    [Fact]
    public void Too_few_stations_and_settings_out_of_range_are_refused()
    {
        var tooFew = Assert.Throws<BadInputException>(() => new DropVolume(Of(Cross[..2], (_, _, _) => 1), new()));

        Assert.Contains("there are 2", tooFew.Message, StringComparison.Ordinal);
        Assert.Throws<BadInputException>(() => new DropVolume(Uniform, new() { RelativeHumidity = 80 }));
        Assert.Throws<BadInputException>(() => new DropVolume(Uniform, new()).At(Centre, -1, Noon));
        Assert.Throws<BadInputException>(() => new DropVolume(Uniform, new()).RainMap(Uniform.Area, Noon, 100_000));
    }

    private static double Speed(int size, double heightM) => FallSpeedLaw.Beard1976.SpeedOf(DiameterClasses.All[size].CentreM, heightM);
}
