using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>What became of an upload.</summary>
/// <param name="Accepted">Records that were new, and are now stored.</param>
/// <param name="Duplicates">Records that an earlier upload had brought.</param>
/// <param name="Skipped">Rows that held no usable data.</param>
/// <param name="Format">The format that was recognised.</param>
/// <param name="Notes">What was assumed, and why rows were skipped.</param>
internal sealed record UploadReceipt(long Accepted, long Duplicates, long Skipped, string Format, IReadOnlyList<string> Notes);

/// <summary>The one way in for data: the API, the pages and the demo all read a file here and then store it.</summary>
internal sealed class Uploads(IDbContextFactory<NetworkDb> databases, SeriesStore store, TimeProvider clock)
{
    // More than any zone's offset, so that only a clock that is really wrong is refused.
    private static readonly TimeSpan FarthestAhead = TimeSpan.FromDays(2);

    /// <summary>Reads a file with the options that the station remembers, where the caller gives none. Stores nothing.</summary>
    /// <param name="file">Read synchronously, so it must be in memory or on disk.</param>
    public async Task<SeriesContent> ReadAsync(string stationId, SeriesKind series, Stream file, ReadOptions options, CancellationToken cancellation)
    {
        StationDocument station;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            station = (await db.ReadStationAsync(stationId, cancellation)).Document();
        }

        var content = SeriesReader.Read(file, series, options.Or(station.ReadOptionsFor(series)));
        return content.Last > clock.GetUtcNow().UtcDateTime + FarthestAhead
            ? throw new BadInputException($"The last record is dated {content.Last:u}, which is in the future. Check the logger's clock and the date order.")
            : content;
    }

    public async Task<UploadReceipt> StoreAsync(string stationId, SeriesContent content, CancellationToken cancellation)
    {
        var accepted = await store.AddAsync(stationId, content.Kind, content.Observations, cancellation);
        return new UploadReceipt(accepted, content.Records - accepted, content.Skipped, content.Format, content.Notes);
    }
}
