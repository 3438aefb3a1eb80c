using System.Text.Json;
using DisdroNet.Cli.Network;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>Where the drops get their sizes: the folder's own rain, a saved result, or the sensor's word.</summary>
internal static class SizeSource
{
    /// <param name="shared">The network that the station's folder is in, where its stations are worked in turn.</param>
    public static async Task<IReadOnlyList<CalibrationEpoch>> TimelineAsync(
        ProductJob job, Station station, Observations observations, Period period, FolderNetwork? shared, CancellationToken cancellation)
    {
        if (job.AsReported)
        {
            return ProductSet.ReportedSizes;
        }

        if (job.CalibrationFile is { } path)
        {
            var saved = await ReadAsync(path, cancellation);
            return [new CalibrationEpoch(PeriodHeld(station, saved), saved)];
        }

        // Rounded as the server keeps them, so that both give the same products to the last digit.
        var input = new StationInput(station, observations);
        var (network, id) = shared?.About(job.Folder, input) ?? FolderNetwork.About(job.Folder, input, job.NetworkFolder);
        var timeline = await network.TimelineAsync(id, period, job.Calibration);
        return [.. timeline.Select(epoch => epoch with { Result = CalibrationDocument.Of(epoch.Result).ToResult() })];
    }

    private static async Task<CalibrationResult> ReadAsync(string path, CancellationToken cancellation)
    {
        try
        {
            return CalibrationDocument.Parse(await File.ReadAllTextAsync(path, cancellation)).ToResult();
        }
        catch (BadInputException error)
        {
            // The JSON reader's own messages name .NET types.
            var cause = error.InnerException is JsonException { Path: not null } ? "This is not a calibration result." : error.Message;
            throw new BadInputException($"{path}: {cause} --calibration takes what 'disdronet calibrate --json' prints.", error) { Line = error.Line };
        }
    }

    /// <summary>A saved result speaks for the sensor that it was made from, and not for the time before a gain step that it found.</summary>
    private static Period PeriodHeld(Station station, CalibrationResult saved)
    {
        if (saved.Span is not { } span)
        {
            return Period.Always;
        }

        var installed = station.SensorSwaps.Where(swap => swap < span.To).Append(Period.Always.From).Max();
        var removed = station.SensorSwaps.Where(swap => swap >= span.To).Append(Period.Always.To).Min();
        return new Period(saved.Flags.Any(flag => flag.Kind == FlagKind.GainStep) ? span.From : installed, removed);
    }
}
