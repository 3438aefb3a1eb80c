using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Core.Tests.Network;

public class DriftingStormTests
{
    private static readonly DriftingStorm Storm = new(1, new GeoPoint(28.5, -80.6));
    private static readonly Lazy<StormTrial> Trial = new(() => new(Storm, Storm.Sites(12, 3000), TimeSpan.FromMinutes(100)));

    [Fact]
    public void Leaving_a_station_out_trajectories_beat_inverse_distance_weighting_by_30_percent()
    {
        var (trajectory, inverseDistance) = Prediction.Errors(Trial.Value.LeaveOneOut(), minute => minute.True);

        Assert.InRange(trajectory / inverseDistance.Min(), 0, 0.7);
    }

    [Fact]
    public void The_stations_show_the_storms_motion()
    {
        var found = new RainNetwork(Trial.Value.Stations).EstimateMotion()!.Value;

        Assert.InRange(double.Hypot(found.EastMPerS - 8, found.NorthMPerS - 3), 0, 1.5);
    }

    [Fact]
    public void Rain_rate_size_and_reflectivity_all_decorrelate_with_distance()
    {
        var variability = new RainNetwork(Trial.Value.Stations).Variability();

        Assert.All([variability.RainRate, variability.MassWeightedDiameter, variability.Reflectivity], correlogram =>
            Assert.InRange(correlogram.Decay!.At(300) - correlogram.Decay.At(2000), 0.2, 1));
    }

    [Fact]
    public void The_reflectivity_aloft_follows_the_storms()
    {
        var (volume, rain) = (new DropVolume(new RainNetwork(Trial.Value.Stations), new()), Storm.At(Storm.Centre, 600));

        var errors = Enumerable.Range(10, 70).Select(minute => Trial.Value.Period.From.AddMinutes(minute))
            .Select(time => StormTrial.Floored(volume.At(Storm.Centre, 600, time).ReflectivityDbz) - StormTrial.TrueDbz(rain, time));

        Assert.InRange(errors.RootMeanSquare(), 0, 3);
    }

    [Theory]
    [InlineData(15)]
    [InlineData(38)]
    public void Each_size_leaves_the_cloud_and_lands_after_its_own_fall(int size)
    {
        var even = Storm with { GroundWindShare = 1 };
        var diameter = even.At(Storm.Centre).Classes[size].CentreM;
        var fallS = Storm.CloudBaseM / TrueFallSpeed.GunnKinzer1949.SpeedOf(diameter, Storm.CloudBaseM / 2);
        static double Flux(IRainfall rain, int size, double heightM, DateTime time)
        {
            var perM3 = new double[rain.Classes.Count];
            rain.ConcentrationsAt(time, perM3);
            return perM3[size] * TrueFallSpeed.GunnKinzer1949.SpeedOf(rain.Classes[size].CentreM, heightM);
        }

        var (cloud, ground) = (even.At(Storm.Centre, Storm.CloudBaseM), even.At(Storm.Centre.Moved(8 * fallS, 3 * fallS)));
        var times = Enumerable.Range(0, 200).Select(i => DateTime.UnixEpoch.AddMinutes(7 * i)).ToList();
        var left = times.ConvertAll(time => Flux(cloud, size, Storm.CloudBaseM, time));

        Assert.Contains(0, left);
        Assert.InRange(times.Select((time, i) => Math.Abs(Flux(ground, size, 0, time.AddSeconds(fallS)) - left[i])).Sum() / left.Sum(), 0, 0.01);
    }
}
