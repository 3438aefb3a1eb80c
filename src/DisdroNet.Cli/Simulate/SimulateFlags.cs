using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Cli.Simulate;

/// <param name="Faults">The names of the faults that <paramref name="Model"/> has.</param>
/// <param name="Recorded">How long the audio and the video are.</param>
internal sealed record SimulateJob(
    string Folder, StationModel Model, double DepthM, IReadOnlyList<string> Faults, bool Audio, bool Video, TimeSpan Recorded)
{
    /// <summary>Where the station's record ends. Null for just after its own rain has reached the depth.</summary>
    public DateTime? End { get; init; }
}

/// <summary>The command line of <c>disdronet simulate</c>.</summary>
internal sealed class SimulateFlags
{
    private static readonly Dictionary<string, Flaw> FlawNames = Enum.GetValues<Flaw>().ToDictionary(flaw => JsonNamingPolicy.KebabCaseLower.ConvertName(flaw.ToString()));

    private readonly Option<string> folder = new("--out") { Description = "The station folder to write.", HelpName = "FOLDER", Required = true };
    private readonly Option<int?> seed = Flags.Number("--seed", "N", 0, int.MaxValue, "Draws the law, the rain and the noise: 1 unless given.");
    private readonly Option<double?> depth = Flags.Number("--rain-mm", "MM", 0.1, 5000, "How much rain falls: 25 unless given.");
    private readonly Option<DateTime?> start = Flags.Time("--start", "When the record begins: 2025-06-01 unless given.", years: (1970, 2200));
    private readonly Option<double?> altitude = Flags.Number("--altitude-m", "M", -400.0, 5000, "The station's altitude: 0 unless given.");
    private readonly Option<SensorKind?> sensor = Flags.Choice<SensorKind>("--sensor", "How the sensor responds and reports: power-law unless given.");
    private readonly Option<string[]> faults = Flags.Choices("--fault", "Something that is wrong at the station. May be repeated.", [.. NamedFaults.Names]);
    private readonly Option<string[]> flaws = Flags.Choices("--flaw", "Something that a cheap instrument does all the time. May be repeated.", [.. FlawNames.Keys]);
    private readonly Option<bool> dripTest = new("--drip-test") { Description = "The station states its sensor's spread, from 300 drips." };
    private readonly Option<bool> weather = new("--weather") { Description = "The station logs the wind and the temperature." };
    private readonly Option<bool> ideal = new("--ideal") { Description = "Leave out the flaws of real instruments, so that the paper's assumptions hold." };
    private readonly Option<bool> noLaser = new("--no-laser") { Description = "The station has no laser." };
    private readonly Option<bool> noGauge = new("--no-gauge") { Description = "The station has no rain gauge." };
    private readonly Option<bool> radar = new("--radar") { Description = "The station has a radar." };
    private readonly Option<bool> audio = new("--audio") { Description = "Also write the sensor's sound, from just before a shower." };
    private readonly Option<bool> video = new("--video") { Description = "Also write a video of the laser spot for the same time. Needs ffmpeg." };
    private readonly Option<double?> recorded = Flags.Number("--record-minutes", "MINUTES", 1.0, 1440, "The most audio and video: 10 unless given.");
    private readonly Option<int?> stations =
        Flags.Number("--stations", "N", 2, 10_000, "Write a network: so many station folders inside the folder, most of them bare sensors.");
    private readonly Option<int?> gauges = Flags.Number("--gauges", "N", 1, 10_000, "How many of the network's stations have references: a third unless given.");
    private readonly Option<double?> side =
        Flags.Number("--side-km", "KM", 0.01, 50, "The side of the network's square: unless given, such that stations stand about 600 m apart.");

    public SimulateFlags(Command command)
    {
        Array.ForEach<Option>(
            [folder, seed, depth, start, altitude, sensor, faults, flaws, dripTest,
                weather, ideal, noLaser, noGauge, radar, audio, video, recorded, stations, gauges, side],
            command.Add);
        command.Validators.Add(result =>
        {
            if (Conflict(result) is { } conflict)
            {
                result.AddError(conflict);
            }
        });
    }

    private enum SensorKind
    {
        PowerLaw,
        Momentum,
        Classes,
    }

    /// <returns>A job for each station. In a network, the faults are the first station's.</returns>
    public List<SimulateJob> Read(ParseResult parsed)
    {
        var (depthM, firstSeed, parent) = ((parsed.GetValue(depth) ?? 25) / 1000, parsed.GetValue(seed) ?? 1, parsed.GetRequiredValue(folder));
        string[] names = [.. (parsed.GetValue(faults) ?? []).Distinct()];
        SimulateJob Job(string path, StationModel model, string[] suffered) => new(
            path, NamedFaults.Add(model, suffered, depthM), depthM, suffered, parsed.GetValue(audio),
                parsed.GetValue(video), TimeSpan.FromMinutes(parsed.GetValue(recorded) ?? 10));

        if (parsed.GetValue(stations) is not { } count)
        {
            return [Job(parent, ReadModel(parsed, firstSeed), names)];
        }

        var gauged = parsed.GetValue(gauges) ?? Math.Max(1, count / 3);
        var network = new SimulatedNetwork(
            count, gauged <= count ? gauged : throw new UsageException("--gauges cannot be more than --stations."),
                1000 * (parsed.GetValue(side) ?? 0.6 * Math.Sqrt(count)));
        var models = network.Build(firstSeed, stationSeed => ReadModel(parsed, stationSeed));
        var end = models[0].TimeOfDepth(depthM);
        return [.. models.Select((model, index) => Job(Path.Join(parent, model.Station.Id), model, index == 0 ? names : []) with { End = end })];
    }

    private StationModel ReadModel(ParseResult parsed, int stationSeed)
    {
        var model = parsed.GetValue(ideal) ? StationModel.Ideal(stationSeed) : StationModel.Field(stationSeed);
        model = model with
        {
            Station = model.Station with { AltitudeM = parsed.GetValue(altitude) ?? 0, Gauge = parsed.GetValue(noGauge) ? null : model.Station.Gauge },
            Start = parsed.GetValue(start) ?? model.Start,
            Laser = parsed.GetValue(noLaser) ? null : model.Laser,
            Radar = parsed.GetValue(radar) ? new RadarBehaviour() : null,
            LogsWeather = parsed.GetValue(weather),
        };
        model = parsed.GetValue(sensor) switch
        {
            SensorKind.Momentum => model.WithMomentumSensor(),
            SensorKind.Classes => model.WithClassSensor(),
            _ => model,
        };
        model = (parsed.GetValue(flaws) ?? []).Aggregate(model, (flawed, name) => flawed.With(FlawNames[name]));
        return parsed.GetValue(dripTest) ? model.WithDripTest() : model;
    }

    private string? Conflict(CommandResult result)
    {
        bool Has(Option option) => result.GetResult(option) is { Implicit: false };
        bool Names(Option option, string value) => result.GetResult(option)?.Tokens.Any(token => token.Value == value) == true;

        return Names(folder, "") ? "--out needs the name of a folder."
            : Has(audio) && result.IsGivenAs(sensor, SensorKind.Classes) ? "--audio needs a sensor that reports peaks."
            : Has(stations) && (Has(audio) || Has(video) || Has(noGauge)) ? "--stations cannot go with --audio, --video or --no-gauge."
            : !Has(stations) && (Has(gauges) || Has(side)) ? "--gauges and --side-km need --stations."
            : Has(video) && Has(noLaser) ? "--video needs a laser."
            : Has(recorded) && !Has(audio) && !Has(video) ? "--record-minutes needs --audio or --video."
            : Has(noLaser) && NamedFaults.OfLaser.FirstOrDefault(name => Names(faults, name)) is { } ofLaser ? $"--fault {ofLaser} needs a laser."
            : Has(noGauge) && NamedFaults.OfGauge.FirstOrDefault(name => Names(faults, name)) is { } ofGauge ? $"--fault {ofGauge} needs a gauge."
            : Has(noLaser) && Names(flaws, "wet-window") ? "--flaw wet-window needs a laser."
            : Has(noGauge) && Names(flaws, "syphon") ? "--flaw syphon needs a gauge."
            : null;
    }
}
