using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Products;
using DisdroNet.Core.Simulation;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Testing;

/// <summary>Simulated field stations under a drifting storm, with minute products under their true laws.</summary>
public sealed class StormTrial
{
    /// <summary>Reflectivities below this, which is drizzle of about 0.15 mm/h, all count as this.</summary>
    private const double FloorDbz = 10;

    /// <summary>The ends of the record are not scored, because stations up or down the wind have no data for them.</summary>
    private const int MarginSteps = 10;

    public StormTrial(DriftingStorm storm, IEnumerable<GeoPoint> sites, TimeSpan duration)
    {
        Storm = storm;
        Period = new Period(StationModel.Ideal(0).Start, StationModel.Ideal(0).Start + duration);
        Stations = [.. sites.Select(Observe)];
    }

    public DriftingStorm Storm { get; }

    public Period Period { get; }

    public IReadOnlyList<StationSeries> Stations { get; }

    /// <summary>
    /// Predicts each station's reflectivity, minute by minute, from the others, which also give the motion.
    /// Where the trajectory model has no answer, it is given that of inverse-distance weighting.
    /// </summary>
    public IReadOnlyList<Prediction> LeaveOneOut() => [.. Stations.SelectMany(Predict)];

    /// <summary>A rainfall's own reflectivity in dBZ, over the minute around a time.</summary>
    public static double TrueDbz(IRainfall rain, DateTime time)
    {
        var perM3 = new double[rain.Classes.Count];
        return Floored(10 * Math.Log10(Enumerable.Range(-1, 3).Average(third =>
        {
            rain.ConcentrationsAt(time.AddSeconds(20 * third), perM3);
            return rain.Classes.Select((size, i) => perM3[i] * Math.Pow(1000 * size.CentreM, 6)).Sum();
        })));
    }

    public static GeoPoint PlaceOf(StationSeries series) => new(series.Station.Latitude!.Value, series.Station.Longitude!.Value);

    public static double Floored(double? dbz) => Math.Max(FloorDbz, dbz ?? FloorDbz);

    private static double DbzOf(ProductStep step) => Floored(step.Distribution?.ReflectivityDbz?.Value);

    private StationSeries Observe(GeoPoint site, int index)
    {
        var model = StationModel.Field(1000 * Storm.Seed + index) with { Rainfall = Storm.At(site) };
        var station = model.Station with { Latitude = site.Latitude, Longitude = site.Longitude, Gauge = null };
        var observations = new StationSimulator(model with { Station = station }).Advance(Period.To);
        var truth = new CalibrationResult(CalibrationMethod.Physical) { Curve = CalibrationCurve.Exact(model.TrueLawAt(model.Start)!.Value) };
        return new StationSeries(station, ProductCalculator.Compute(station, observations, [new(Period.Always, truth)], Period, TimeSpan.FromMinutes(1)));
    }

    private IEnumerable<Prediction> Predict(StationSeries left)
    {
        var others = Stations.Where(series => !ReferenceEquals(series, left)).ToList();
        var (volume, rain) = (new DropVolume(new RainNetwork(others), new TrajectorySettings()), Storm.At(PlaceOf(left)));
        var weights = others.ConvertAll(other => Math.Pow(PlaceOf(other).DistanceTo(PlaceOf(left)), -2));
        foreach (var (k, step) in left.Steps.Index().Skip(MarginSteps).SkipLast(MarginSteps))
        {
            double Weighted(Func<double, double> of) => others.Select((other, i) => weights[i] * of(DbzOf(other.Steps[k]))).Sum() / weights.Sum();
            double AsPower(double power) => 10 / power * Math.Log10(Weighted(dbz => Math.Pow(10, power * dbz / 10)));

            var time = step.Period.From + step.Period.Duration / 2;
            var trajectory = Floored(volume.At(PlaceOf(left), 0, time).ReflectivityDbz ?? AsPower(1));
            yield return new Prediction(TrueDbz(rain, time), DbzOf(step), trajectory, [AsPower(1), AsPower(0.3), Weighted(dbz => dbz)]);
        }
    }
}

/// <summary>One minute at a station that was left out, in dBZ.</summary>
/// <param name="Measured">By that station, whose few large drops make it noisy.</param>
/// <param name="InverseDistance">Weighting Z, Z^0.3 and dBZ by the inverse square of the distance.</param>
public sealed record Prediction(double True, double Measured, double Trajectory, IReadOnlyList<double> InverseDistance)
{
    /// <summary>Root mean square errors over the minutes in which the reference shows rain: the trajectories', and each rival's.</summary>
    public static (double Trajectory, double[] InverseDistance) Errors(IEnumerable<Prediction> predictions, Func<Prediction, double> reference)
    {
        var wet = predictions.Where(minute => reference(minute) > StormTrial.Floored(null)).ToList();
        double Error(Func<Prediction, double> guess) => wet.Select(minute => guess(minute) - reference(minute)).RootMeanSquare();

        return (Error(minute => minute.Trajectory), [.. wet[0].InverseDistance.Select((_, rival) => Error(minute => minute.InverseDistance[rival]))]);
    }
}
