using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Support;

/// <summary>A simulated field station and what it recorded.</summary>
internal sealed record SimulatedRain(StationModel Model, Observations Observations)
{
    /// <summary>Enough rain to calibrate on.</summary>
    public static SimulatedRain Storm { get; } = Of(StationModel.Field(seed: 7), rainMm: 20);

    public StationDocument Settings => StationDocument.From(Model.Station);

    public static SimulatedRain Of(StationModel model, double rainMm) => new(model, model.Observe(rainMm / 1e3));

    /// <summary>The records cut into parts of equal duration, in order of time.</summary>
    public Observations[] InParts(int parts)
    {
        var span = Observations.Span!.Value;
        DateTime Cut(int index) => index == parts ? span.To : span.From + span.Duration * index / parts;
        return [.. Enumerable.Range(0, parts).Select(part => Observations.Within(new(Cut(part), Cut(part + 1))))];
    }

    public string WriteFolder(ScratchFolder scratch)
    {
        StationFolder.Write(scratch.PathOf("station"), Settings, Observations);
        return scratch.PathOf("station");
    }
}
