using System.IO.Compression;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Products;

/// <summary>Writes a station's records as a zipped station folder, a few slots at a time.</summary>
internal sealed class RawExport(IDbContextFactory<NetworkDb> databases, SeriesLoader loader)
{
    private const int SlotsAtOnce = 12;

    /// <summary>The station's folder, and beside it those of the neighbours that it borrows from, where the command line looks for them.</summary>
    public async Task<List<Folder>> PlanAsync(string stationId, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var site = await Site.ReadAsync(db, stationId, cancellation);
        List<Folder> folders = [new(site.Settings, Enum.GetValues<SeriesKind>())];
        foreach (var loan in Enum.GetValues<SeriesKind>().GroupBy(site.OwnerOf).Where(loan => loan.Key != stationId))
        {
            folders.Add(new Folder((await db.ReadStationAsync(loan.Key, cancellation)).Document(), [.. loan]));
        }

        return folders;
    }

    public async Task WriteAsync(Stream output, List<Folder> folders, Period period, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var spool = new SpoolStream(output);
        using (var zip = new ZipArchive(spool, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (settings, series) in folders)
            {
                using (var json = zip.CreateEntry($"{settings.Id}/station.json").Open())
                {
                    json.Write(Encoding.UTF8.GetBytes(settings.ToJson() + "\n"));
                }

                var ownRecords = new Site(settings with { GaugeFrom = null, ExtinctionFrom = null }, settings.ToStation());
                var slots = await db.ListSlotsAsync(ownRecords, [period], cancellation);
                foreach (var keys in slots.GroupBy(key => key.Series).Where(keys => series.Contains(keys.Key)))
                {
                    using var csv = zip.CreateEntry($"{settings.Id}/{keys.Key.Name()}.csv", CompressionLevel.Fastest).Open();
                    await WriteSeriesAsync(db, csv, spool, keys, period, cancellation);
                }
            }
        }

        await spool.DrainAsync(cancellation);
    }

    private async Task WriteSeriesAsync(NetworkDb db, Stream csv, SpoolStream spool, IGrouping<SeriesKind, SlotKey> keys, Period period, CancellationToken cancellation)
    {
        using var text = new MemoryStream();
        Observations? previous = null;

        // Tips are few, and their header depends on all of them.
        foreach (var batch in keys.Chunk(keys.Key == SeriesKind.Tips ? keys.Count() : SlotsAtOnce))
        {
            var records = (await loader.LoadAsync(db, batch, cancellation)).Within(period);
            if (records.CountOf(keys.Key) > 0)
            {
                text.SetLength(0);
                SeriesWriter.WriteCsv(text, keys.Key, records);
                var lines = text.GetBuffer().AsSpan(0, (int)text.Length);
                csv.Write(previous is not null && HaveOneHeader(previous, records) ? lines[(lines.IndexOf((byte)'\n') + 1)..] : lines);
                previous = records;
                await spool.DrainAsync(cancellation);
            }
        }

        if (previous is null)
        {
            SeriesWriter.WriteCsv(csv, keys.Key, Observations.None);
        }
    }

    private static bool HaveOneHeader(Observations earlier, Observations later) =>
        later.Spectra.IsEmpty || earlier.Spectra.Span[^1].Classes.SequenceEqual(later.Spectra.Span[0].Classes);

    internal sealed record Folder(StationDocument Settings, SeriesKind[] Series);
}
