using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;
using DisdroNet.Testing;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Benchmarks;

internal sealed class StormStudy : IBenchmark
{
    private const int Storms = 6;

    private static readonly (int Stations, double SideM)[] Layouts = [(12, 3000), (12, 1500), (6, 2000), (20, 6000)];

    public string Name => "storm";

    public string Description => "Reflectivity at a station left out of a simulated network: trajectories against inverse-distance weighting. [FIRST-SEED]";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        var firstSeed = arguments.Count > 0 ? int.Parse(arguments[0], provider: null) : 101;
        Console.WriteLine("Gains are over inverse-distance weighting of Z; after the slash, over the best of Z, Z^0.3 and dBZ in each storm.");
        Console.WriteLine("stations  side km  error dB  rival dB  gain by truth  least  gain by sensor  motion error  at 500 m dB");
        foreach (var (index, (stations, side)) in Layouts.Index())
        {
            var trials = Enumerable.Range(firstSeed + index * Storms, Storms).Select(seed => Trial(seed, stations, side)).ToList();
            var predictions = trials.ConvertAll(trial => trial.LeaveOneOut());
            var byTruth = predictions.ConvertAll(storm => Prediction.Errors(storm, minute => minute.True));
            var bySensor = predictions.ConvertAll(storm => Prediction.Errors(storm, minute => minute.Measured));
            Console.WriteLine(
                $"{stations,8}{side / 1000,9:F1}{byTruth.Average(error => error.Trajectory),10:F2}{byTruth.Average(error => error.InverseDistance[0]),10:F2}"
                + $"{Gains(byTruth),15}{byTruth.Min(error => 1 - error.Trajectory / error.InverseDistance[0]),7:P0}{Gains(bySensor),16}"
                + $"{trials.Select(MotionError).Median(),14:P0}{trials.Average(ErrorAloft),13:F2}");
        }

        return Task.CompletedTask;
    }

    private static string Gains(List<(double Trajectory, double[] InverseDistance)> errors) =>
        $"{errors.Average(error => 1 - error.Trajectory / error.InverseDistance[0]):P0} / "
        + $"{errors.Average(error => 1 - error.Trajectory / error.InverseDistance.Min()):P0}";

    /// <summary>Three hours of a storm that goes in any direction at 5 to 15 m/s.</summary>
    private static StormTrial Trial(int seed, int stations, double sideM)
    {
        var random = new Random(seed);
        var (speed, (north, east)) = (5 + 10 * random.NextDouble(), double.SinCosPi(2 * random.NextDouble()));
        var storm = new DriftingStorm(seed, new GeoPoint(28.5, -80.6)) { Motion = new Velocity(speed * east, speed * north) };
        return new StormTrial(storm, storm.Sites(stations, sideM), TimeSpan.FromHours(3));
    }

    private static double MotionError(StormTrial trial)
    {
        var (truth, found) = (trial.Storm.Motion, new RainNetwork(trial.Stations).EstimateMotion() ?? default);
        return double.Hypot(found.EastMPerS - truth.EastMPerS, found.NorthMPerS - truth.NorthMPerS) / truth.SpeedMPerS;
    }

    /// <summary>The root mean square error above the middle of the network, where it rains and the model has an answer.</summary>
    private static double ErrorAloft(StormTrial trial)
    {
        const double heightM = 500;
        var volume = new DropVolume(new RainNetwork(trial.Stations), new TrajectorySettings());
        var rain = trial.Storm.At(trial.Storm.Centre, heightM);
        var errors = from minute in Enumerable.Range(10, (int)trial.Period.Duration.TotalMinutes - 20)
                     let time = trial.Period.From.AddMinutes(minute)
                     let truth = StormTrial.TrueDbz(rain, time)
                     let found = volume.At(trial.Storm.Centre, heightM, time).ReflectivityDbz
                     where found is not null && truth > StormTrial.Floored(null)
                     select StormTrial.Floored(found) - truth;
        return errors.RootMeanSquare();
    }
}
