using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;

namespace DisdroNet.Cli;

/// <summary>A station folder, ready to calibrate. A neighbour that it borrows from is the folder of that id beside it.</summary>
internal sealed record StationInput(Station Station, Observations Observations)
{
    /// <summary>Tells standard error what the readers assumed and skipped.</summary>
    /// <param name="isQuiet">For a folder of which that has been told already.</param>
    public static StationInput Read(string folder, bool isQuiet = false)
    {
        var notes = isQuiet ? TextWriter.Null : Console.Error;
        var (settings, own) = ReadNoting(folder, notes);
        var gaugeOwner = Neighbour(folder, settings.GaugeFrom, notes);
        var laserOwner = settings.ExtinctionFrom == settings.GaugeFrom ? gaugeOwner : Neighbour(folder, settings.ExtinctionFrom, notes);
        var station = settings.ToStation().WithBeamOf(own);
        if (settings.Sensor.BeamWidthMm is null && station.Sensor.BeamWidthM is { } width)
        {
            notes.WriteLine($"The spectra are a Parsivel's, so its beam is taken as {1000 * width:0} mm wide. Set sensor.beamWidthMm to use another width.");
        }

        return new StationInput(
            station.WithGaugeOf(gaugeOwner?.Document.ToStation()).WithExtinctionOf(laserOwner?.Document.ToStation()),
            own with { Tips = (gaugeOwner?.Observations ?? own).Tips, Extinction = (laserOwner?.Observations ?? own).Extinction });
    }

    private static StationData? Neighbour(string folder, string? id, TextWriter notes)
    {
        if (id is null)
        {
            return null;
        }

        var beside = Path.GetFullPath(Path.Combine(folder, "..", id));
        return Directory.Exists(beside) ? ReadNoting(beside, notes)
            : throw new BadInputException($"{folder} borrows from station '{id}', so it needs the folder {beside}.");
    }

    private static StationData ReadNoting(string folder, TextWriter notes)
    {
        var data = StationFolder.Read(folder);
        foreach (var note in data.Notes)
        {
            notes.WriteLine(note);
        }

        return data;
    }
}
