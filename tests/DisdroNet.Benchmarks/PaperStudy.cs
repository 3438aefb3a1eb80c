using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Lane2014;
using DisdroNet.Core.Simulation;
using DisdroNet.Testing;
using MathNet.Numerics.Statistics;

namespace DisdroNet.Benchmarks;

internal sealed class PaperStudy : IBenchmark
{
    private const int Stations = 60;
    private const double DepthM = 0.025;

    private static readonly (string Name, Func<int, StationModel> Model)[] Kinds =
    [
        ("ideal", StationModel.Ideal),
        ("field", StationModel.Field),
        ("momentum", seed => StationModel.Field(seed).WithMomentumSensor()),
        ("classes", seed => StationModel.Field(seed).WithClassSensor()),
    ];

    public string Name => "lane2014";

    public string Description => "The paper's estimators on simulated stations: size error, band and cost.";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        var minutes = RealRain.Find();
        Console.WriteLine($"{Stations} stations a row, {DepthM * 1000} mm of {(minutes is null ? "synthetic" : "RD-69")} rain each");
        Console.WriteLine("station   estimator   answered  calibrated  median error  median band  truth in band");
        foreach (var (name, modelOf) in Kinds)
        {
            var stations = Enumerable.Range(1, Stations).Select(modelOf)
                .Select(model => model with { Rainfall = minutes?.Resampled(model.Seed) ?? model.Rainfall })
                .Select(model => (Model: model, Seen: model.Observe(DepthM)))
                .ToList();
            foreach (var estimator in new[] { Lane2014Estimator.Equation16, Lane2014Estimator.Equation7 })
            {
                Report($"{name,-10}{estimator,-12}", stations.ConvertAll(station =>
                    (station.Model.TrueLaw(), Lane2014Method.Calibrate(station.Model.Station, station.Seen, new() { Estimator = estimator }, false))));
            }
        }

        ReportCost();
        return Task.CompletedTask;
    }

    private static void Report(string label, List<(TrueLaw Truth, CalibrationResult Result)> outcomes)
    {
        var answered = outcomes.Where(outcome => outcome.Result.Curve is not null).Select(outcome => (outcome.Truth, Curve: outcome.Result.Curve!)).ToList();
        Console.WriteLine(
            $"{label}{answered.Count,8}{outcomes.Count(outcome => outcome.Result.Verdict == Verdict.Calibrated),12}"
            + $"{answered.Select(found => found.Truth.SizeError(found.Curve)).Median(),14:P1}"
            + $"{answered.Select(found => found.Curve.WidestHalfWidth).Median(),13:P0}"
            + $"{answered.Select(found => found.Truth.ShareInBand(found.Curve)).Mean(),15:P1}");
    }

    private static void ReportCost()
    {
        var model = StationModel.Field(1);
        var (seen, law) = (model.Observe(0.6), model.TrueLawAt(model.Start)!.Value);
        var peaks = seen.Peaks.ToArray();
        var baseline = Cost(() => peaks.Sum(peak => law.VolumeOf(peak.Amplitude)));
        var simulating = Cost(() => new StationSimulator(model).Advance(peaks[^1].Time));
        var calibrating = Cost(() => Lane2014Method.Calibrate(model.Station, seen, new(), withFigures: true));
        Console.WriteLine($"{peaks.Length:N0} peaks: one Math.Pow for each takes {baseline.TotalMilliseconds:F0} ms");
        Console.WriteLine($"simulating takes {simulating / baseline:F0} times that, and calibrating with figures {calibrating / baseline:F1} times");
    }

    private static TimeSpan Cost(Func<object> work) => Enumerable.Range(0, 3).Min(_ =>
    {
        var before = Environment.CpuUsage.TotalTime;
        GC.KeepAlive(work());
        return Environment.CpuUsage.TotalTime - before;
    });
}
