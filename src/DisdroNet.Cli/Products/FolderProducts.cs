using System.Runtime.CompilerServices;
using DisdroNet.Cli.Network;
using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>The products of a station folder, or of each one in a folder of them.</summary>
internal sealed class FolderProducts
{
    private readonly ProductJob job;
    private readonly FolderNetwork? network;

    public FolderProducts(ProductJob job)
    {
        this.job = job;
        string[] inside = !Directory.Exists(job.Folder) || StationFolder.IsOne(job.Folder) ? []
            : [.. Directory.EnumerateDirectories(job.Folder).Where(StationFolder.IsOne).Order(StringComparer.Ordinal)];
        (IsNetwork, Folders) = (inside.Length > 0, inside.Length > 0 ? inside : [job.Folder]);
        network = IsNetwork && job.NetworkFolder is null ? FolderNetwork.In(job.Folder) : null;
    }

    public bool IsNetwork { get; }

    public IReadOnlyList<string> Folders { get; }

    /// <summary>Once a station's steps have been read, standard error hears what a user should know of them.</summary>
    /// <exception cref="BadInputException">No station has steps in the time asked for.</exception>
    public async IAsyncEnumerable<ProductFeed> OpenAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        if (IsNetwork && job.CalibrationFile is not null)
        {
            throw new BadInputException($"--calibration is for one station, and {job.Folder} is a folder of stations.");
        }

        var foldersById = new Dictionary<string, string>();
        foreach (var folder in Folders)
        {
            if (await OpenAsync(job with { Folder = folder }, cancellation) is not var (feed, hasRadar))
            {
                continue;
            }

            var (id, report) = (feed.Header.Station.Id, new ProductReport(job, feed, hasRadar));
            yield return foldersById.TryAdd(id, folder) ? report.Watched
                : throw new BadInputException($"{foldersById[id]} and {folder} are both station '{id}'. Give each an id of its own.");
            report.Lines().ToList().ForEach(line => Console.Error.WriteLine(IsNetwork ? $"{id}: {line}" : line));
        }

        if (foldersById.Count == 0)
        {
            throw new BadInputException($"No station in {job.Folder} has products for the time asked for.");
        }
    }

    private static string? WhyNone(ProductJob job, Observations observations, Period? recorded) =>
        recorded is not { } record
            ? observations.Spectra.IsEmpty ? $"{job.Folder} has no peaks and no spectra."
            : $"{job.Folder} has spectra of one time only, which does not show how long a record is."
        : Asked(job, record).IsEmpty ? $"The sensor's record in {job.Folder}, {ProductReport.Describe(record)}, lies outside the time asked for."
        : job.AsReported && !ProductSettings.For(observations).FromSpectra
            ? $"--as-reported is for a sensor that reports sizes, and {job.Folder} has peaks, which have none."
        : null;

    private static Period Asked(ProductJob job, Period record) => new(job.From ?? record.From, job.To ?? record.To);

    // In a network, a folder that only lends its gauge is no error.
    private async Task<(ProductFeed Feed, bool HasRadar)?> OpenAsync(ProductJob own, CancellationToken cancellation)
    {
        var (station, observations) = StationInput.Read(own.Folder);
        var recorded = ProductCalculator.SpanOf(observations);
        if (WhyNone(own, observations, recorded) is { } cause)
        {
            Console.Error.WriteLine(IsNetwork ? $"Left out: {cause}" : throw new BadInputException(cause));
            return null;
        }

        station = own.WithoutRadar ? station with { Radar = station.Radar with { Calibrates = false } } : station;
        var period = ProductCalculator.WholeSteps(Asked(own, recorded!.Value), own.Step);
        var settings = ProductSettings.For(observations) with { SilenceIsDry = own.SilenceIsDry, Radar = own.Radar };
        var timeline = settings.Applicable(await SizeSource.TimelineAsync(own, station, observations, period, network, cancellation));
        var steps = ProductCalculator.Pieces(period, own.Step)
            .SelectMany(piece => ProductCalculator.Compute(station, observations.Within(piece.Needs), timeline, piece.Period, own.Step, settings));
        var header = own.Variables.ApplyTo(new ProductSet(station, timeline, []) { Radar = own.Radar });
        return (new ProductFeed(header, period, own.Step, steps.ToAsyncEnumerable()), !observations.Reflectivity.IsEmpty);
    }
}
