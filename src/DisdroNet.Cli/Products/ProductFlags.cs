using System.CommandLine;
using System.CommandLine.Parsing;
using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>The options of <c>disdronet products</c>, and the rules among them.</summary>
internal sealed class ProductFlags
{
    private readonly Argument<string> folder = new("FOLDER") { Description = "The station's folder, or a folder of station folders." };
    private readonly Option<TimeSpan?> step =
        Flags.Duration("--step", "The length of a step, from 10s to 1d. The default is 1min.", (ProductCalculator.ShortestStep, ProductCalculator.LongestStep));

    private readonly Option<DateTime?> from = Flags.Time("--from", "The start, such as 2025-06-01 or 2025-06-01T12:00Z; UTC unless it has an offset.");
    private readonly Option<DateTime?> to = Flags.Time("--to", "The end, which is not included.");
    private readonly Option<string> outFile = new("--out") { Description = "The file to write in place of standard output.", HelpName = "FILE" };
    private readonly Option<ProductFormat?> format =
        Flags.Choice<ProductFormat>("--format", "The default follows the ending of --out, or else is csv.", value => value.ToString().ToLowerInvariant());

    private readonly Option<string> variables = new("--variables") { Description = "Only these, such as R,Z,Dm. ND is N(D).", HelpName = "NAMES" };
    private readonly Option<bool> events = new("--events") { Description = "Write rain events in place of steps." };
    private readonly Option<bool> zr = new("--zr") { Description = "Write the Z-R relation in place of steps." };
    private readonly Option<bool> radarFits = new("--radar-fits") { Description = "Write R(Z), R(KDP) and R(Z, ZDR) in place of steps." };
    private readonly Option<TimeSpan?> eventGap = Flags.Duration("--event-gap", "This long without rain ends an event. The default is 1h.");
    private readonly MethodFlags method = new();
    private readonly Option<string> network = Flags.Network();
    private readonly Option<string> calibration = new("--calibration") { Description = "Use a result of 'calibrate --json'.", HelpName = "FILE" };
    private readonly Option<bool> asReported = new("--as-reported") { Description = "Take the sizes in the spectra as they are, uncalibrated." };
    private readonly Option<bool> silenceIsDry = new("--silence-is-dry") { Description = "The sensor ran all the time: no record means no rain." };
    private readonly Option<bool> withoutRadar = new("--without-radar") { Description = "Calibrate without the reflectivity series, so that events give its bias." };
    private readonly RadarFlags radar = new();

    public ProductFlags(Command command)
    {
        command.Add(folder);
        Option[] options = [step, from, to, outFile, format, variables, events, zr, radarFits, eventGap, network, calibration, asReported, silenceIsDry, withoutRadar];
        Array.ForEach(options, command.Add);
        radar.AddTo(command);
        method.AddTo(command);
        command.Validators.Add(Validate);
    }

    public ProductJob Read(ParseResult parsed)
    {
        var rule = parsed.GetValue(eventGap) is { } gap ? new EventRule { Gap = gap } : new EventRule();
        var length = parsed.GetValue(step) ?? TimeSpan.FromMinutes(1);
        return new ProductJob(parsed.GetRequiredValue(folder), length, FormatOf(parsed.CommandResult), rule)
        {
            Summary = parsed.GetValue(events) ? ProductSummary.Events
                : parsed.GetValue(zr) ? ProductSummary.ZR
                : parsed.GetValue(radarFits) ? ProductSummary.RadarFits : null,
            From = parsed.GetValue(from),
            To = parsed.GetValue(to),
            OutFile = parsed.GetValue(outFile),
            Variables = VariableChoice.Parse(parsed.GetValue(variables), radar.IsGiven(parsed.CommandResult)),
            Radar = radar.Read(parsed),
            WithoutRadar = parsed.GetValue(withoutRadar),
            Calibration = method.Read(parsed),
            NetworkFolder = parsed.GetValue(network),
            CalibrationFile = parsed.GetValue(calibration),
            AsReported = parsed.GetValue(asReported),
            SilenceIsDry = parsed.GetValue(silenceIsDry),
        };
    }

    private void Validate(CommandResult result)
    {
        try
        {
            if ((Objection(result) ?? radar.Objection(result)) is { } objection)
            {
                result.AddError(objection);
            }

            VariableChoice.Parse(result.GetValue(variables), radar.IsGiven(result));
        }
        catch (BadInputException unknown)
        {
            result.AddError(unknown.Message);
        }
        catch (InvalidOperationException)
        {
            // An option whose text could not be read has no value to give, and reports that itself.
        }
    }

    private string? Objection(CommandResult result)
    {
        int Given(params Option[] options) => options.Count(option => result.GetResult(option) is { Implicit: false });

        var methods = result.GetResult("--method") is OptionResult { Implicit: false } ? 1 : 0;
        var isBinary = FormatOf(result) is ProductFormat.NetCdf or ProductFormat.Parquet;
        (bool Broken, string Rule)[] rules =
        [
            (result.GetValue(from) >= result.GetValue(to), "--from must be before --to."),
            (Given(calibration, asReported) + methods > 1, "Give only one of --method, --calibration and --as-reported."),
            (Given(calibration, withoutRadar) > 1, "--without-radar calibrates anew, so it cannot go with --calibration."),
            (Given(events, zr, radarFits) > 1, "Give only one of --events, --zr and --radar-fits."),
            (Given(radarFits) > 0 && !radar.IsGiven(result), "--radar-fits needs --radar-ghz or --radar-band."),
            (Given(eventGap) > Given(events), "--event-gap needs --events."),
            (result.GetValue(outFile) is "" || result.GetValue(calibration) is "", "A file's name cannot be empty."),
            (IsSpreadsheet(result.GetValue(outFile)),
                "Products are not written as a workbook. End --out in .csv, which a spreadsheet opens, or in .json, .nc or .parquet."),
            (isBinary && Given(events, zr, radarFits) > 0, "Events and relations are written as csv or json."),
            (isBinary && Given(outFile) == 0 && !Console.IsOutputRedirected,
                $"{(FormatOf(result) == ProductFormat.NetCdf ? "NetCDF" : "Parquet")} is not text: give --out."),
        ];
        return rules.FirstOrDefault(rule => rule.Broken).Rule;
    }

    private ProductFormat FormatOf(CommandResult result) => result.GetValue(format) ?? FormatByEnding(result.GetValue(outFile));

    private static ProductFormat FormatByEnding(string? path) => Path.GetExtension(path)?.ToUpperInvariant() switch
    {
        ".NC" or ".CDF" => ProductFormat.NetCdf,
        ".PARQUET" or ".PQ" => ProductFormat.Parquet,
        ".JSON" => ProductFormat.Json,
        _ => ProductFormat.Csv,
    };

    private static bool IsSpreadsheet(string? path) => Path.GetExtension(path)?.ToUpperInvariant() is ".XLSX" or ".XLS" or ".XLSM" or ".XLSB" or ".ODS";
}
