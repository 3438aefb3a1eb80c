using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Import;

/// <summary>A person's way to bring in a file: see what the readers make of it, and then store it. Files must be able to seek.</summary>
internal sealed class FileImport(IDbContextFactory<NetworkDb> databases, Uploads uploads, StationRegistry stations, TimeProvider clock)
{
    public const string SeriesOption = "series";

    private static readonly ReadQuestion WhichSeries =
        new(SeriesOption, "The content does not show which series this is.", [.. Enum.GetValues<SeriesKind>().Select(series => series.Name())]);

    private enum Fit
    {
        None,
        ButForUnit,
        Whole,
    }

    /// <summary>Stores nothing.</summary>
    /// <param name="series">Null to tell it from the content.</param>
    /// <exception cref="BadInputException">No option would make the file readable.</exception>
    public async Task<FilePreview> PreviewAsync(string stationId, SeriesKind? series, Stream file, ReadOptions options, CancellationToken cancellation)
    {
        if ((series ?? await RecogniseAsync(stationId, file, options, cancellation)) is not { } kind)
        {
            return new FilePreview(null, null, WhichSeries);
        }

        try
        {
            return new FilePreview(kind, FileSummary.Of(await ReadAsync(stationId, kind, file, options, cancellation)), null);
        }
        catch (ReadOptionException open)
        {
            return new FilePreview(kind, null, new ReadQuestion(open.Option, open.Cause, open.Choices));
        }
    }

    public async Task<UploadReceipt> StoreAsync(
        ClaimsPrincipal actor, string stationId, SeriesKind series, StagedFile file, ReadOptions options, CancellationToken cancellation)
    {
        actor.DemandMaintainer();
        file.Content.Position = 0;
        var receipt = await uploads.ReadAndStoreAsync(actor, stationId, new SentFile(series, file.Content, file.Name, options), cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        db.Record(actor, clock, stationId, $"Uploaded {file.Name} as {series.Name()}: {receipt.Accepted:N0} new records.");
        await db.SaveChangesAsync(cancellation);
        return receipt;
    }

    /// <summary>Has the station keep options for its later files. Where two give the same one, the later holds.</summary>
    public Task RememberAsync(ClaimsPrincipal actor, string stationId, IEnumerable<(SeriesKind Series, ReadOptions Options)> settings) =>
        stations.EditAsync(actor, stationId, before => settings.Aggregate(
            before, (station, used) => station.WithReadOptions(used.Series, used.Options.Or(station.ReadOptionsFor(used.Series)))));

    private static Fit FitDespite(BadInputException error) => (error as ReadOptionException)?.Option switch
    {
        "dateOrder" => Fit.Whole,
        "unit" or "where" or "windUnit" or "temperatureUnit" => Fit.ButForUnit,
        _ => Fit.None,
    };

    private Task<SeriesContent> ReadAsync(string stationId, SeriesKind series, Stream file, ReadOptions options, CancellationToken cancellation)
    {
        file.Position = 0;
        return uploads.ReadAsync(stationId, series, file, options, cancellation);
    }

    /// <summary>Offers the file to every reader. Null where that leaves a doubt, since a wrong guess would look like an answer.</summary>
    private async Task<SeriesKind?> RecogniseAsync(string stationId, Stream file, ReadOptions options, CancellationToken cancellation)
    {
        // Neither of these bears on what the numbers are, and without them most readers would stop before looking.
        var lenient = options.Or(new ReadOptions { TimeZone = "UTC", TipDepthMm = 0.2 });
        var trials = new List<(SeriesKind Series, Fit Fit, BadInputException? Error)>();
        foreach (var series in Enum.GetValues<SeriesKind>())
        {
            try
            {
                trials.Add((series, (await ReadAsync(stationId, series, file, lenient, cancellation)).Records > 0 ? Fit.Whole : Fit.None, null));
            }
            catch (BadInputException error)
            {
                trials.Add((series, FitDespite(error), error));
            }
        }

        // Many a rain logger notes the temperature too, and its file is still one of rain.
        var ofRain = trials.FindAll(trial => trial.Fit != Fit.None && SeriesType.Of(trial.Series).MeasuresRain);
        SeriesKind[] With(Fit fit) => [.. (ofRain.Count > 0 ? ofRain : trials).Where(trial => trial.Fit == fit).Select(trial => trial.Series)];

        return (With(Fit.Whole), With(Fit.ButForUnit)) switch
        {
            // A disdrometer's file often has rain and visibility too.
            (var whole, _) when whole.Contains(SeriesKind.Spectra) => SeriesKind.Spectra,

            // Any column of small numbers reads as amplitudes.
            ([SeriesKind.Peaks], not []) => null,
            ([var only], _) => only,
            ([], [var only]) => only,
            _ when trials[0].Error is { } error and not ReadOptionException && trials.TrueForAll(trial => trial.Error?.Message == error.Message) => throw error,
            _ => null,
        };
    }
}
