using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;

namespace DisdroNet.Testing.Trials;

/// <summary>A station's products by the minute, over its whole record, beside the rain that fell on its sensor.</summary>
public sealed record ProductTrial(CalibrationResult Result, RainTotals Found, RainTotals Truth)
{
    public double DepthError => Found.DepthM.Value / Truth.DepthM.Value - 1;

    public double DmError => Found.DmM.Value / Truth.DmM.Value - 1;

    public double ZErrorDb => Found.Dbz.Value - Truth.Dbz.Value;

    /// <summary>The worst of the classes.</summary>
    public double CountError => Found.PerM3.Zip(Truth.PerM3, (found, truth) => found / truth - 1).MaxBy(Math.Abs);

    /// <summary>The farther edge of the band.</summary>
    public double DmHalfWidth => Math.Max(Found.DmM.High / Found.DmM.Value - 1, 1 - Found.DmM.Low / Found.DmM.Value);

    public bool DepthHolds => Holds(Found.DepthM, Truth.DepthM);

    public bool DmHolds => Holds(Found.DmM, Truth.DmM);

    public bool ZHolds => Holds(Found.Dbz, Truth.Dbz);

    public static ProductTrial Of(StationModel model, double depthM) =>
        Of(model, model.TimeOfDepth(depthM), observations => Calibrator.Calibrate(model.Station, observations, new()));

    public static ProductTrial Of(StationModel model, DateTime end, Func<Observations, CalibrationResult> calibrate)
    {
        var (depth, third, fourth, sixth, counts) = (0.0, 0.0, 0.0, 0.0, new double[RainTotals.ClassEdgesM.Length - 1]);
        var duration = end.Ceiling(TimeSpan.FromMinutes(1)) - model.Start;
        void Add(double diameterM)
        {
            var area = model.Station.Sensor.AreaFor(diameterM);
            var perM3 = 1 / (area * model.FallSpeed.SpeedOf(diameterM, model.Station.AltitudeM) * duration.TotalSeconds);
            depth += Drop.VolumeOf(diameterM) / area;
            (third, fourth, sixth) = (third + perM3 * Math.Pow(diameterM, 3), fourth + perM3 * Math.Pow(diameterM, 4), sixth + perM3 * Math.Pow(diameterM, 6));
            if (Array.FindLastIndex(RainTotals.ClassEdgesM, edge => edge <= diameterM) is >= 0 and var index && index < counts.Length)
            {
                counts[index] += perM3;
            }
        }

        var observations = new StationSimulator(model) { DropLanded = Add }.Advance(model.Start + duration - model.Station.Sensor.DeadTime);
        return Of(model.Station, observations, calibrate(observations), RainTotals.Exactly(depth, fourth / third, 10 * Math.Log10(sixth * 1e18), counts), duration);
    }

    /// <summary>A rough station of the reference data.</summary>
    public static ProductTrial OfFolder(string folder, bool statesSpread = true)
    {
        var (data, (truth, duration)) = (StationFolder.Read(folder), RainTotals.OfFolder(folder));
        var station = data.Document.ToStation();
        station = statesSpread ? station : station with { Sensor = station.Sensor with { Spread = null } };
        return Of(station, data.Observations, Calibrator.Calibrate(station, data.Observations, new()), truth, duration);
    }

    private static ProductTrial Of(Station station, Observations observations, CalibrationResult calibration, RainTotals truth, TimeSpan duration)
    {
        var result = CalibrationDocument.Parse(CalibrationDocument.Of(calibration).ToJson()).ToResult();
        var steps = ProductCalculator.Compute(station, observations, [new(Period.Always, result)], observations.Span!.Value, TimeSpan.FromMinutes(1));
        return new ProductTrial(result, RainTotals.Of(steps, duration), truth);
    }

    private static bool Holds(Estimate band, Estimate truth) => band.Low <= truth.Value && truth.Value <= band.High;
}
