using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Network;

/// <summary>Station folders as a network. A station goes by the name of its folder, since that is how its peers name it.</summary>
internal sealed class FolderNetwork : IStationSource
{
    /// <summary>The records of so many stations are kept: one, its peers, and a few of theirs.</summary>
    private const int MostInMemory = 8;

    private readonly Dictionary<string, string> folders = [];
    private readonly Dictionary<string, (Station Station, IReadOnlyList<WetHour> Hours)> known = [];
    private readonly List<(string Id, Observations Records)> recent = [];
    private readonly Dictionary<string, IReadOnlyList<ModelMember>> members = new(Sensor.ModelNames);
    private readonly Lazy<ILookup<string, Station>> byModel;
    private readonly NetworkCalibrator calibrator;
    private readonly string? beside;

    /// <param name="networkFolder">Null where no other station is to lend its shape.</param>
    private FolderNetwork(string? beside, string? networkFolder)
    {
        (this.beside, calibrator) = (beside, new NetworkCalibrator(this));
        foreach (var folder in networkFolder is null ? [] : FoldersIn(networkFolder))
        {
            folders[Path.GetFileName(folder)] = folder;
        }

        Ids = [.. folders.Keys];
        byModel = new(() => Ids.Select(id => SettingsOf(id) is { Sensor.Model: not null } station ? station with { Id = id } : null)
            .OfType<Station>().ToLookup(station => station.Sensor.Model!, Sensor.ModelNames));
    }

    /// <summary>Those of the network's folder, in order.</summary>
    public IReadOnlyList<string> Ids { get; private set; }

    public static FolderNetwork In(string networkFolder) => new(networkFolder, networkFolder);

    /// <summary>The network about one station that has been read already.</summary>
    /// <returns>With that station's id in it.</returns>
    public static (FolderNetwork Network, string Id) About(string folder, StationInput input, string? networkFolder)
    {
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        var (network, id) = (new FolderNetwork(Path.GetDirectoryName(path), networkFolder), Path.GetFileName(path));
        if (network.folders.GetValueOrDefault(id) != path)
        {
            // A copy of the station in the network's folder would lend it its own rain.
            network.Ids = [.. network.Ids.Where(other => other != id && network.SettingsOf(other) is { } station && station.Id != input.Station.Id)];
        }

        network.folders[id] = path;
        return network.About(folder, input);
    }

    /// <summary>The same for one of this network's own folders.</summary>
    public (FolderNetwork Network, string Id) About(string folder, StationInput input)
    {
        var id = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        Keep(id, input);
        CheckPeers(id);
        return (this, id);
    }

    /// <param name="windowOf">Chooses the rain, from the station and its wet hours.</param>
    public Task<CalibrationResult> CalibrateAsync(string id, Func<Station, IReadOnlyList<WetHour>, RainWindow> windowOf, CalibrationSettings settings)
    {
        var (station, hours) = Known(id);
        return calibrator.CalibrateAsync(station, windowOf(station, hours), settings);
    }

    public Task<IReadOnlyList<CalibrationEpoch>> TimelineAsync(string id, Period wanted, CalibrationSettings settings) =>
        calibrator.TimelineAsync(Known(id).Station, wanted, settings);

    public Task<Station?> FindAsync(string id) => Task.FromResult(FolderOf(id) is null ? null : Known(id).Station);

    public Task<IReadOnlyList<WetHour>> ReadHoursAsync(Station station) => Task.FromResult(Known(station.Id).Hours);

    public Task<Observations> ReadAsync(Station station, RainWindow window) => Task.FromResult(window.Select(RecordsOf(station.Id)));

    public Task<IReadOnlyList<AmplitudeSpread>> ReadSpreadsAsync(string model) =>
        Task.FromResult<IReadOnlyList<AmplitudeSpread>>([.. byModel.Value[model].Select(station => station.Sensor.Spread).OfType<AmplitudeSpread>()]);

    public async Task<IReadOnlyList<ModelMember>> ReadMembersAsync(string model) => members.TryGetValue(model, out var lenders)
        ? lenders
        : members[model] = await calibrator.AsMembersAsync(byModel.Value[model].Select(station => OrLeftOut(() => Known(station.Id).Station)).OfType<Station>());

    public Observations RecordsOf(string id)
    {
        var records = recent.Find(entry => entry.Id == id).Records;
        return records is null ? Keep(id, StationInput.Read(FolderOf(id)!, isQuiet: known.ContainsKey(id))) : Touch(id, records);
    }

    private static string[] FoldersIn(string folder) =>
        !Directory.Exists(folder) ? throw new BadInputException($"There is no folder {folder}.")
        : Directory.GetDirectories(Path.GetFullPath(folder)).Where(StationFolder.IsOne).Order(StringComparer.Ordinal).ToArray() is [_, ..] stations ? stations
        : throw new BadInputException($"{folder} holds no station folders. Each station needs a folder of its own in it, with a station.json.");

    // One unreadable station need not keep the others from their model.
    private static Station? OrLeftOut(Func<Station> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException error)
        {
            Console.Error.WriteLine($"{error.Message} That station lends nothing to its model.");
            return null;
        }
    }

    private Station? SettingsOf(string id) => OrLeftOut(() => StationFolder.ReadDocument(folders[id]).ToStation());

    private string? FolderOf(string id) => folders.GetValueOrDefault(id) ?? (Path.Join(beside, id) is var folder && StationFolder.IsOne(folder) ? folder : null);

    private (Station Station, IReadOnlyList<WetHour> Hours) Known(string id)
    {
        if (!known.ContainsKey(id))
        {
            RecordsOf(id);
        }

        return known[id];
    }

    private Observations Keep(string id, StationInput input)
    {
        known[id] = (input.Station with { Id = id }, WetHour.AllOf(input.Observations));
        return Touch(id, input.Observations);
    }

    private Observations Touch(string id, Observations records)
    {
        recent.RemoveAll(entry => entry.Id == id);
        recent.Add((id, records));
        recent.RemoveRange(0, Math.Max(0, recent.Count - MostInMemory));
        return records;
    }

    // A station that has something else to go by is calibrated by that.
    private void CheckPeers(string id)
    {
        var (station, records) = (known[id].Station, RecordsOf(id));
        var missing = station.Peers.Where(peer => FolderOf(peer) is null)
            .Select(peer => $"{folders[id]} names '{peer}' as a peer, but there is no station folder {Path.Join(beside, peer)}.").ToList();
        var hasReference = !(records.Tips.IsEmpty && records.Extinction.IsEmpty && records.Reflectivity.IsEmpty) || station.Sensor.SizeUncertainty is not null;
        if (missing.Count > 0 && missing.Count == station.Peers.Count && !hasReference)
        {
            throw new BadInputException(string.Join(' ', missing));
        }

        missing.ForEach(Console.Error.WriteLine);
    }
}
