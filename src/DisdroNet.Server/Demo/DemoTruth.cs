using System.Collections.Concurrent;
using DisdroNet.Core.Simulation;
using DisdroNet.Server.Calibrations.Pages;

namespace DisdroNet.Server.Demo;

/// <summary>The models of the stations that the demo plays. Pages draw them beside the estimates; no calibration reads them.</summary>
internal sealed class DemoTruth : ITrueCurves
{
    private readonly ConcurrentDictionary<string, StationModel> models = [];

    public void Add(StationModel model) => models[model.Station.Id] = model;

    public Func<double, double>? At(string stationId, DateTime time) =>
        models.TryGetValue(stationId, out var model) ? diameterM => model.TrueAmplitudeOf(diameterM, time) : null;
}
