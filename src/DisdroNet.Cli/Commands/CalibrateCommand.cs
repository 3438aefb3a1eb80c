using System.CommandLine;
using DisdroNet.Cli.Network;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create()
    {
        Argument<string> folder = new("FOLDER") { Description = "A folder with station.json and the station's series." };
        Option<bool> json = new("--json") { Description = "Print the result as JSON." };
        Option<bool> whole = new("--whole") { Description = "Use all the rain, and not only the last 100 mm or so, as the server does." };
        var from = Flags.Time("--from", "Use all the rain from this time on.");
        var to = Flags.Time("--to", "Use no data from this time on.");
        var network = Flags.Network();
        var method = new MethodFlags();

        Command command = new("calibrate", "Calibrate a station folder.") { folder, json, whole, from, to, network };
        method.AddTo(command);
        command.SetAction(async parsed =>
        {
            var settings = method.Read(parsed);
            var span = new Period(parsed.GetValue(from) ?? Period.Always.From, parsed.GetValue(to) ?? Period.Always.To);
            if (span.IsEmpty)
            {
                throw new UsageException("--from must be earlier than --to.");
            }

            CompileAhead(settings);
            var input = StationInput.Read(parsed.GetRequiredValue(folder));
            var (stations, id) = FolderNetwork.About(parsed.GetRequiredValue(folder), input, parsed.GetValue(network));
            var isWhole = parsed.GetValue(whole) || parsed.GetValue(from) is not null;
            RainWindow WindowOf(Station station, IReadOnlyList<WetHour> hours) => isWhole ? RainWindow.Whole(station, hours, span) : RainWindow.Recent(station, hours, span);
            var result = await stations.CalibrateAsync(id, WindowOf, settings);
            Console.WriteLine(parsed.GetValue(json)
                ? CalibrationDocument.Of(result).ToJson(indented: true)
                : string.Join(Environment.NewLine, CalibrationReport.Lines(input.Station.Id, result)));
        });
        return command;
    }

    // Compiling the method takes about as long as reading millions of peaks, so a spare core tries it on a brief shower meanwhile.
    private static void CompileAhead(CalibrationSettings settings)
    {
        const double showerM = 3e-3;
        if (Environment.ProcessorCount > 1)
        {
            var model = StationModel.Field(seed: 1);
            _ = Task.Run(() => CalibrationDocument.Of(Calibrator.Calibrate(model.Station, model.Observe(showerM), settings)).ToJson());
        }
    }
}
