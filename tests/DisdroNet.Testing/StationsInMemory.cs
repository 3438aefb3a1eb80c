using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Testing;

/// <summary>A network whose data are all at hand.</summary>
public sealed class StationsInMemory : IStationSource
{
    private readonly Dictionary<string, (Station Station, Observations Observations)> stations = [];
    private readonly Dictionary<string, IReadOnlyList<ModelMember>> members = new(Sensor.ModelNames);
    private NetworkCalibrator calibrator;

    public StationsInMemory() => calibrator = new NetworkCalibrator(this);

    public (Station Station, Observations Observations) this[string id] => stations[id];

    /// <summary>Adds a station, or replaces the one of its id.</summary>
    public StationsInMemory Add(Station station, Observations observations)
    {
        (stations[station.Id], calibrator) = ((station, observations), new NetworkCalibrator(this));
        members.Clear();
        return this;
    }

    public StationsInMemory Restate(string id, Func<Station, Station> change) => Add(change(this[id].Station), this[id].Observations);

    public RainWindow RecentWindow(string id) => RainWindow.Recent(this[id].Station, WetHour.AllOf(this[id].Observations), Period.Always);

    /// <summary>Nothing here waits, so the task is complete when it is returned.</summary>
    public CalibrationResult Calibrate(string id, RainWindow? window = null) =>
        calibrator.CalibrateAsync(this[id].Station, window ?? RecentWindow(id), new()).GetAwaiter().GetResult();

    public Task<Station?> FindAsync(string id) => Task.FromResult<Station?>(stations.GetValueOrDefault(id).Station);

    public Task<IReadOnlyList<WetHour>> ReadHoursAsync(Station station) => Task.FromResult(WetHour.AllOf(this[station.Id].Observations));

    public Task<Observations> ReadAsync(Station station, RainWindow window) => Task.FromResult(window.Select(this[station.Id].Observations));

    public Task<IReadOnlyList<AmplitudeSpread>> ReadSpreadsAsync(string model) =>
        Task.FromResult<IReadOnlyList<AmplitudeSpread>>([.. Of(model).Select(station => station.Sensor.Spread).OfType<AmplitudeSpread>()]);

    public async Task<IReadOnlyList<ModelMember>> ReadMembersAsync(string model) =>
        members.TryGetValue(model, out var known) ? known : members[model] = await calibrator.AsMembersAsync(Of(model));

    private IEnumerable<Station> Of(string model) => stations.Values.Select(entry => entry.Station).Where(station => Sensor.ModelNames.Equals(station.Sensor.Model, model));
}
