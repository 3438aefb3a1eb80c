using System.CommandLine;
using DisdroNet.Cli.Products;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Commands;

internal static class ProductsCommand
{
    public static Command Create()
    {
        var command = new Command("products", "Derive drop size distributions, rain rates, radar variables and events from a station folder, or a folder of them.");
        var flags = new ProductFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(flags.Read(parsed), cancellation));
        return command;
    }

    private static async Task RunAsync(ProductJob job, CancellationToken cancellation)
    {
        var source = new FolderProducts(job);
        source.Folders.ToList().ForEach(folder => CheckOutputSparesData(folder, job.OutFile));

        // A file is replaced only once there is something to put in it.
        await using var stations = source.OpenAsync(cancellation).GetAsyncEnumerator(cancellation);
        await stations.MoveNextAsync();
        await using var output = job.OutFile is null ? Console.OpenStandardOutput() : File.Create(job.OutFile);
        try
        {
            await WriteAsync(output, job, FromCurrent(stations), source.IsNetwork, cancellation);
        }
        catch (BadInputException) when (job.OutFile is not null)
        {
            Console.Error.WriteLine($"{job.OutFile} is incomplete.");
            throw;
        }
    }

    private static async Task WriteAsync(Stream output, ProductJob job, IAsyncEnumerable<ProductFeed> stations, bool isNetwork, CancellationToken cancellation)
    {
        if (job.Summary is { } summary)
        {
            await ProductFile.WriteSummaryAsync(output, job.Format, summary, stations, asList: isNetwork, job.EventRule, cancellation);
        }
        else if (isNetwork)
        {
            await ProductFile.WriteNetworkAsync(output, job.Format, stations, cancellation);
        }
        else
        {
            await foreach (var only in stations)
            {
                await ProductFile.WriteAsync(output, job.Format, only, cancellation);
            }
        }
    }

    private static async IAsyncEnumerable<ProductFeed> FromCurrent(IAsyncEnumerator<ProductFeed> stations)
    {
        do
        {
            yield return stations.Current;
        }
        while (await stations.MoveNextAsync());
    }

    /// <summary>A file that is named like one of the folder's series would replace data now, or be read as data next time.</summary>
    private static void CheckOutputSparesData(string folder, string? outFile)
    {
        if (outFile is null || !Directory.Exists(folder))
        {
            return;
        }

        var inFolder = Path.GetRelativePath(folder, outFile);
        var reserved = Enum.GetValues<SeriesKind>().Select(kind => kind.Name()).Append("station.json");
        if (reserved.Any(name => inFolder.StartsWith(name, StringComparison.OrdinalIgnoreCase)))
        {
            throw new BadInputException($"{outFile} is named like the station's own data. Choose another name or folder.");
        }
    }
}
