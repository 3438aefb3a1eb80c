using System.CommandLine;
using System.CommandLine.Parsing;
using DisdroNet.Core.Scattering;

namespace DisdroNet.Cli.Products;

/// <summary>The options that ask for radar variables.</summary>
internal sealed class RadarFlags
{
    private readonly Option<double?> ghz = Flags.Number(
        "--radar-ghz", "F", RadarSettings.LowestGHz, RadarSettings.HighestGHz, "Add DBZH, ZDR, KDP, AH, ADP, RHOHV and DELTAHV at this frequency.");

    private readonly Option<string> band = Flags.Parsed<string>(
        "--radar-band", string.Join('|', RadarSettings.BandNames), "The same, at a band's usual frequency.", $"one of {string.Join(", ", RadarSettings.BandNames)}",
        text => RadarSettings.BandNames.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase)));

    private readonly Option<double?> temperature = Flags.Number(
        "--temperature-c", "T", RadarSettings.ColdestC, RadarSettings.WarmestC, "Of the drops. The default is the station's weather, or else 10.");

    private readonly Option<double?> canting =
        Flags.Number("--canting-deg", "S", 0, RadarSettings.MostCantingDeg, "The standard deviation of the drops' tilt. The default is 10.");

    private readonly Option<DropShape?> shape = Flags.Choice<DropShape>("--drop-shape", "The law of the axis ratio. The default is thurai2007.");
    private readonly Option<RadarBeam?> beam = Flags.Choice<RadarBeam>("--beam", "The radar's beam. The default is horizontal.");

    private Option[] Assumptions => [temperature, canting, shape, beam];

    public void AddTo(Command command) => Array.ForEach([ghz, band, .. Assumptions], command.Add);

    public bool IsGiven(CommandResult result) => (result.GetResult(ghz) ?? result.GetResult(band)) is not null;

    public string? Objection(CommandResult result) =>
        result.GetResult(ghz) is not null && result.GetResult(band) is not null ? "Give only one of --radar-ghz and --radar-band."
        : !IsGiven(result) && Array.Find(Assumptions, option => result.GetResult(option) is not null) is { } idle ? $"{idle.Name} needs --radar-ghz or --radar-band."
        : null;

    public RadarSettings? Read(ParseResult parsed) =>
        (parsed.GetValue(ghz) is { } frequency ? RadarSettings.AtGHz(frequency) : parsed.GetValue(band) is { } name ? RadarSettings.InBand(name) : null) is { } radar
            ? radar with
            {
                TemperatureC = parsed.GetValue(temperature),
                CantingDeg = parsed.GetValue(canting) ?? radar.CantingDeg,
                Shape = parsed.GetValue(shape) ?? radar.Shape,
                Beam = parsed.GetValue(beam) ?? radar.Beam,
            }
            : null;
}
