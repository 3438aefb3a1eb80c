using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats.Products;

namespace DisdroNet.Formats.Tests.Products;

/// <summary>Four simulated hours with rain, dry and missing minutes, of which the last hour has no calibration.</summary>
internal static class SampleProducts
{
    public static StationModel Model { get; } = StationModel.Field(4);

    public static ProductSet Calibrated { get; } = Create();

    public static ProductSet AsReported()
    {
        var observations = Model.WithClassSensor().Observe(0.002);
        var steps = ProductCalculator.Compute(
            Model.Station, observations, ProductSet.ReportedSizes, ProductCalculator.SpanOf(observations)!.Value, TimeSpan.FromMinutes(1));
        return new ProductSet(Model.Station, ProductSet.ReportedSizes, steps);
    }

    private static ProductSet Create()
    {
        var (law, period) = (Model.TrueLawAt(Model.Start)!.Value, new Period(Model.Start, Model.Start.AddHours(4)));
        var sizes = CalibrationCurve.StandardDiametersM;
        var curve = CalibrationCurve.FromErrorModes([.. sizes.Select(law.AmplitudeOf)], sizes, [[.. sizes.Select(_ => 0.01)]]);
        CalibrationEpoch[] timeline =
        [
            new(Period.Always with { To = Model.Start.AddHours(3) }, new CalibrationResult(CalibrationMethod.Physical) { Curve = curve, Law = law }),
            new(Period.Always with { From = Model.Start.AddHours(3) }, CalibrationResult.Insufficient(CalibrationMethod.Lane2014, "No rain.")),
        ];
        var station = Model.Station with
        {
            Name = "Córdoba, \"north\"",
            Latitude = -32.13,
            Longitude = -64.73,
            Exclusions = [new Period(Model.Start.AddMinutes(60), Model.Start.AddMinutes(62))],
        };
        var observations = new StationSimulator(Model).Advance(period.To);
        return new ProductSet(station, timeline, ProductCalculator.Compute(station, observations, timeline, period, TimeSpan.FromMinutes(1)));
    }
}
