using System.Text.Json.Nodes;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing;

namespace DisdroNet.Benchmarks;

internal sealed class CalibrateBenchmark : IBenchmark
{
    private const int Peaks = 5_000_000;

    public string Name => "calibrate";

    public string Description => "Calibrates on 5 million peaks with disdronet, and by Eq. 16 in pandas and SciPy, as whole processes.";

    /// <param name="arguments">Optionally, a folder in which to keep the station for profiling.</param>
    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var scratch = new ScratchFolder();
        var folder = arguments is [var kept] ? kept : scratch.FullName;
        var model = StationModel.Field(1);
        WriteStation(model, folder);

        var ours = await Measured.BestOfAsync(5, ChildProcess.Disdronet, "calibrate", folder, "--whole", "--json");
        var theirs = await Measured.BestOfAsync(2, "/usr/bin/python3", Repository.PathOf("tests/DisdroNet.Benchmarks/equation16.py"), folder);
        Console.WriteLine($"disdronet calibrate  {Describe(ours, model)}");
        Console.WriteLine($"pandas and SciPy     {Describe(theirs, model)}");
        Console.WriteLine($"{theirs.Wall / ours.Wall:0.0} times as fast; {theirs.Processor / ours.Processor:0.0} times by processor time");
    }

    private static void WriteStation(StationModel model, string folder)
    {
        const double probeDepthM = 0.1;
        var plenty = model.Observe(1.3 * probeDepthM * Peaks / model.Observe(probeDepthM).Peaks.Length);
        var seen = plenty.Within(plenty.Span!.Value with { To = plenty.Peaks.Span[Peaks].Time });
        StationFolder.Write(folder, StationDocument.From(model.Station), seen);
        Console.WriteLine($"{seen.Peaks.Length:N0} peaks, {seen.Tips.Length:N0} tips and {seen.Extinction.Length:N0} extinction samples");
    }

    private static string Describe(Measured run, StationModel model)
    {
        var result = JsonNode.Parse(run.Output)!;
        var error = model.TrueLaw().SizeError(CalibrationCurve.Exact(new PowerLaw((double)result["a"]!, (double)result["gamma"]!)));
        return $"{run.Wall.TotalSeconds:0.00} s ({run.Processor.TotalSeconds:0.00} s of processor), {run.PeakMegabytes:0} MB, size error {error:P1}";
    }
}
