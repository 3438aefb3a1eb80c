using System.Text.Json;
using System.Text.Json.Nodes;
using DisdroNet.Core.Series;

namespace DisdroNet.Cli.Simulate;

/// <summary>What a calibration of a simulated folder should find. It is for the user's own checks; no command reads it.</summary>
internal static class TruthFile
{
    public const string Name = "truth.json";

    private static readonly double[] DiametersMm = [0.5, 1, 2, 3, 4];
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    /// <summary>Where the gain changes, the law is the one at the end.</summary>
    public static void Write(SimulateJob job, Observations observations)
    {
        var (model, end) = (job.Model, observations.Span?.To ?? job.Model.Start);
        var faults = job.Faults.Select(name => NamedFaults.Describe(model, name)).ToArray();
        var truth = new JsonObject
        {
            ["a"] = model.TrueLawAt(end)?.A,
            ["gamma"] = model.TrueLawAt(end)?.Gamma,
            ["curve"] = new JsonArray(
                [.. DiametersMm.Select(mm => new JsonObject { ["diameterMm"] = mm, ["amplitude"] = model.TrueAmplitudeOf(mm / 1000, end) })]),
            ["tips"] = observations.Tips.Length,
            ["peaks"] = observations.Peaks.Length,
            ["extinction"] = observations.Extinction.Length,
            ["efficiency"] = model.Laser?.Efficiency,
            ["fault"] = faults.FirstOrDefault()?.DeepClone(),
            ["faults"] = new JsonArray(faults),
            ["seed"] = model.Seed,
        };
        File.WriteAllText(Path.Join(job.Folder, Name), truth.ToJsonString(Indented) + "\n");
    }
}
