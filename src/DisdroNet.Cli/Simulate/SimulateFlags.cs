using System.CommandLine;
using System.CommandLine.Parsing;
using DisdroNet.Core;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Cli.Simulate;

/// <param name="Faults">The names of the faults that <paramref name="Model"/> has.</param>
/// <param name="Recorded">How long the audio and the video are.</param>
internal sealed record SimulateJob(
    string Folder, StationModel Model, double DepthM, IReadOnlyList<string> Faults, bool Audio, bool Video, TimeSpan Recorded);

/// <summary>The command line of <c>disdronet simulate</c>.</summary>
internal sealed class SimulateFlags
{
    private const string PowerLaw = "power-law";
    private const string Momentum = "momentum";
    private const string Classes = "classes";

    private readonly Option<string> folder = new("--out") { Description = "The station folder to write.", HelpName = "FOLDER", Required = true };
    private readonly Option<int?> seed = Flags.Number("--seed", "N", 0, int.MaxValue, "Draws the law, the rain and the noise: 1 unless given.");
    private readonly Option<double?> depth = Flags.Number("--rain-mm", "MM", 0.1, 5000, "How much rain falls: 25 unless given.");
    private readonly Option<DateTime?> start = TimeOption.Create("--start", "When the record begins: 2025-06-01 unless given.");
    private readonly Option<double?> altitude = Flags.Number("--altitude-m", "M", -400.0, 5000, "The station's altitude: 0 unless given.");
    private readonly Option<string> sensor = new("--sensor") { Description = "How the sensor responds and reports.", DefaultValueFactory = _ => PowerLaw };
    private readonly Option<string[]> faults = new("--fault") { Description = "Something that is wrong at the station. May be repeated." };
    private readonly Option<bool> ideal = new("--ideal") { Description = "Leave out the flaws of real instruments, so that the paper's assumptions hold." };
    private readonly Option<bool> noLaser = new("--no-laser") { Description = "The station has no laser." };
    private readonly Option<bool> noGauge = new("--no-gauge") { Description = "The station has no rain gauge." };
    private readonly Option<bool> radar = new("--radar") { Description = "The station has a radar." };
    private readonly Option<bool> audio = new("--audio") { Description = "Also write the sensor's sound, from just before a shower." };
    private readonly Option<bool> video = new("--video") { Description = "Also write a video of the laser spot for the same time. Needs ffmpeg." };
    private readonly Option<double?> recorded = Flags.Number("--record-minutes", "MINUTES", 1.0, 1440, "The most audio and video: 10 unless given.");

    public SimulateFlags(Command command)
    {
        Restrict(sensor, [PowerLaw, Momentum, Classes]);
        Restrict(faults, [.. NamedFaults.Names]);
        Array.ForEach<Option>([folder, seed, depth, start, altitude, sensor, faults, ideal, noLaser, noGauge, radar, audio, video, recorded], command.Add);
        command.Validators.Add(result =>
        {
            if (Conflict(result) is { } conflict)
            {
                result.AddError(conflict);
            }
        });
    }

    public SimulateJob Read(ParseResult parsed)
    {
        var depthM = (parsed.GetValue(depth) ?? 25) / 1000;
        string[] names = [.. (parsed.GetValue(faults) ?? []).Distinct()];
        return new SimulateJob(
            parsed.GetRequiredValue(folder),
            NamedFaults.Add(ReadModel(parsed), names, depthM),
            depthM,
            names,
            parsed.GetValue(audio),
            parsed.GetValue(video),
            TimeSpan.FromMinutes(parsed.GetValue(recorded) ?? 10));
    }

    // The library's own check answers in several lines.
    private static void Restrict(Option option, string[] choices)
    {
        option.HelpName = string.Join('|', choices);
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => !choices.Contains(token.Value)) is { } unknown)
            {
                result.AddError($"{option.Name} is '{unknown.Value}', but must be one of {string.Join(", ", choices)}.");
            }
        });
    }

    private StationModel ReadModel(ParseResult parsed)
    {
        var model = parsed.GetValue(ideal) ? StationModel.Ideal(parsed.GetValue(seed) ?? 1) : StationModel.Field(parsed.GetValue(seed) ?? 1);
        model = model with
        {
            Station = model.Station with { AltitudeM = parsed.GetValue(altitude) ?? 0, Gauge = parsed.GetValue(noGauge) ? null : model.Station.Gauge },
            Start = parsed.GetValue(start) ?? model.Start,
            Laser = parsed.GetValue(noLaser) ? null : model.Laser,
            Radar = parsed.GetValue(radar) ? new RadarBehaviour() : null,
        };
        if (model.Start.Year is < 1970 or > 2200)
        {
            throw new BadInputException($"--start must be from 1970 to 2200, and {model.Start.Year} is not.");
        }

        return parsed.GetValue(sensor) switch
        {
            Momentum => model.WithMomentumSensor(),
            Classes => model.WithClassSensor(),
            _ => model,
        };
    }

    private string? Conflict(CommandResult result)
    {
        bool Has(Option option) => result.GetResult(option) is { Implicit: false };
        bool Names(Option option, string value) => result.GetResult(option)?.Tokens.Any(token => token.Value == value) == true;

        return Names(folder, "") ? "--out needs the name of a folder."
            : Has(audio) && Names(sensor, Classes) ? "--audio needs a sensor that reports peaks."
            : Has(video) && Has(noLaser) ? "--video needs a laser."
            : Has(recorded) && !Has(audio) && !Has(video) ? "--record-minutes needs --audio or --video."
            : Has(noLaser) && NamedFaults.OfLaser.FirstOrDefault(name => Names(faults, name)) is { } ofLaser ? $"--fault {ofLaser} needs a laser."
            : Has(noGauge) && NamedFaults.OfGauge.FirstOrDefault(name => Names(faults, name)) is { } ofGauge ? $"--fault {ofGauge} needs a gauge."
            : null;
    }
}
