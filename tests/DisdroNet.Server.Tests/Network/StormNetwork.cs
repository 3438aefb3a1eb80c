using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Network;

/// <summary>Calibrated stations under one drifting storm, and among them one with no reference to calibrate against.</summary>
public sealed class StormNetwork(SharedServer shared) : IAsyncLifetime
{
    public const int Calibrated = 5;

    private const double AltitudeM = 100;

    // No other test has rain on this day.
    public static readonly DateTime Start = new(2025, 11, 1, 0, 0, 0, DateTimeKind.Utc);
    public static readonly DateTime End = Start.AddHours(2);

    private static readonly GeoPoint Centre = new(46.5, 6.6);

    private readonly List<RemoteStation> stations = [];

    public DriftingStorm Storm { get; } = Enumerable.Range(1, 40).Select(seed => new DriftingStorm(seed, Centre)).First(RainsThroughout);

    public IReadOnlyList<RemoteStation> Stations => stations;

    public RemoteStation Uncalibrated => stations[^1];

    /// <summary>The query that names them all.</summary>
    public string Query => $"stations={string.Join(',', stations.Select(station => station.Id))}";

    public async ValueTask InitializeAsync()
    {
        foreach (var (seed, place) in Storm.Sites(Calibrated + 1, sideM: 1800).Index())
        {
            var field = StationModel.Field(seed);
            var site = field.Station with { Latitude = place.Latitude, Longitude = place.Longitude, AltitudeM = AltitudeM };
            var records = new StationSimulator(field with { Station = site, Rainfall = Storm.At(place), Start = Start }).Advance(End);
            stations.Add(await shared.AddStationAsync(StationDocument.From(site)));
            await stations[^1].UploadAsync(seed < Calibrated ? records : new Observations { Peaks = records.Peaks });
        }
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static bool RainsThroughout(DriftingStorm storm)
    {
        var rain = storm.At(Centre);
        var drops = new double[rain.Classes.Count];
        return Enumerable.Range(0, 7).All(step =>
        {
            rain.ConcentrationsAt(Start + (End - Start) * step / 6, drops);
            return drops.Sum() > 150;
        });
    }
}
