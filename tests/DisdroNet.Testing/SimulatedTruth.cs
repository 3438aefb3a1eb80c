using DisdroNet.Core.Simulation;

namespace DisdroNet.Testing;

public static class SimulatedTruth
{
    private static readonly double[] DiametersM = [0.5e-3, 1e-3, 2e-3, 3e-3, 4e-3];

    /// <summary>A simulated station's law at the five sizes on which size error is judged.</summary>
    /// <param name="time">Matters where the gain changes. The default is the start.</param>
    public static TrueLaw TrueLaw(this StationModel model, DateTime? time = null) =>
        new([.. DiametersM.Select(diameter => (model.TrueAmplitudeOf(diameter, time ?? model.Start), diameter))]);
}
