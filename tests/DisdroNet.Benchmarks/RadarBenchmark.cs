using System.Diagnostics;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Stations;

namespace DisdroNet.Benchmarks;

/// <summary>pytmatrix is not run here. Its times were measured once, on one core of this kind of machine, with gfortran -O3 and its default tolerances.</summary>
internal sealed class RadarBenchmark : IBenchmark
{
    private const int Sizes = 1024;
    private const double LargestM = 8e-3;

    private static readonly (double GHz, double PytmatrixS)[] Baselines = [(2.8, 1.6), (9.4, 1.8), (35.5, 4.1), (94, 11.3)];

    public string Name => "radar";

    public string Description => "A canted scattering table of 1,024 sizes, against pytmatrix's time from another run.";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        double[] diameters = [.. Enumerable.Range(1, Sizes).Select(i => LargestM * i / Sizes)];
        var (_, compiling) = Timed(() => new EchoTable(RadarSettings.InBand("S"), 0).At(1e-3));
        Console.WriteLine($"Compiling the code takes {compiling:F3} s of processor, once in a process.");
        foreach (var (ghz, baseline) in Baselines)
        {
            var radar = RadarSettings.AtGHz(ghz);
            var (solved, solving) = Timed(() =>
            {
                var (orientations, index) = (new Orientations(radar), Water.RefractiveIndex(radar.FrequencyHz, 10));
                return Array.ConvertAll(diameters, diameter => orientations.EchoOf(diameter, index));
            });
            var (read, tabulating) = Timed(() => Array.ConvertAll(diameters, new EchoTable(radar, 10).At));
            var worst = solved.Zip(read, (exact, near) => Math.Max(Math.Abs(near.BackH / exact.BackH - 1), Math.Abs(near.ForwardH / exact.ForwardH - 1))).Max();
            Console.WriteLine(
                $"{ghz,4} GHz: every size solved {solving:F3} s of processor, {solving / baseline:F3} of pytmatrix's {baseline} s (not measured in this run). "
                + $"As the products do it {tabulating:F3} s, {tabulating / baseline:F3}, and within {worst:0e0}.");
        }

        return Task.CompletedTask;
    }

    private static (T Result, double ProcessorS) Timed<T>(Func<T> work)
    {
        using var process = Process.GetCurrentProcess();
        var before = process.TotalProcessorTime;
        var result = work();
        process.Refresh();
        return (result, (process.TotalProcessorTime - before).TotalSeconds);
    }
}

/// <summary>The simulated radar sees the sixth moment, so the drops are taken as spheres in long waves.</summary>
internal sealed class RadarBiasStudy : IBenchmark
{
    private const int Stations = 40;

    private static readonly RadarBehaviour Simulated = new() { BiasDb = 2 };

    /// <summary>The simulated noise is even in dB, which raises the radar's mean power a little more.</summary>
    private static readonly double BiasDb = Simulated.BiasDb + Math.Pow(Simulated.NoiseDb, 2) * Math.Log(10) / 20;

    public string Name => "radar-bias";

    public string Description => "How often the band of a radar's bias holds the truth, on simulated stations with 25 mm of rain.";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        var settings = new ProductSettings { Radar = RadarSettings.AtGHz(RadarSettings.LowestGHz) with { Shape = DropShape.Sphere } };
        List<RadarBias?> spans = [], events = [];
        for (var seed = 1; seed <= Stations; seed++)
        {
            var model = StationModel.Field(seed) with { Radar = Simulated };
            var (station, observations) = (model.Station with { Radar = new Radar { Calibrates = false } }, model.Observe(0.025));
            CalibrationEpoch[] timeline = [new(Period.Always, Calibrator.Calibrate(station, observations, new()))];
            var steps = ProductCalculator.Compute(station, observations, timeline, observations.Span!.Value, TimeSpan.FromMinutes(1), settings);
            spans.Add(StepTally.Of(steps).RadarBias);
            events.AddRange(RainEvent.Find(steps, new EventRule { Gap = TimeSpan.FromMinutes(10) }).Select(rain => rain.Tally.RadarBias));
        }

        Report("Whole records", spans);
        Report("Events", events);
        return Task.CompletedTask;
    }

    private static void Report(string name, List<RadarBias?> all)
    {
        var found = all.OfType<RadarBias>().Select(bias => bias.Db).ToList();
        Console.WriteLine(
            $"{name}: {found.Count} of {all.Count} have a bias. The band holds the truth in {found.Count(db => db.Low <= BiasDb && BiasDb <= db.High)}, "
            + $"and is {found.Average(db => db.High - db.Low):F1} dB wide. The error is {found.Average(db => db.Value - BiasDb):+0.00;-0.00} dB on average, "
            + $"and {Math.Sqrt(found.Average(db => Math.Pow(db.Value - BiasDb, 2))):F2} dB rms.");
    }
}
