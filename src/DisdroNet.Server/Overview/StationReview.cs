using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Formats.Stations;
using DisdroNet.Server.Alerts;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using DisdroNet.Server.Witnesses;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

/// <summary>Works out the status and the alerts of a batch of stations.</summary>
internal sealed partial class StationReview(SeriesLoader loader, ILogger<StationReview> log)
{
    private const int MostStrays = 3;

    /// <summary>Saves and publishes what changed, in the caller's transaction.</summary>
    public async Task RunAsync(NetworkDb db, IReadOnlyList<DueStation> due, DateTime now, CancellationToken cancellation)
    {
        var ids = due.Select(station => station.Id).ToArray();
        var rows = await db.Stations.AsNoTracking().Where(row => ids.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancellation);
        var statuses = await db.StationStatuses.Where(status => ids.Contains(status.StationId)).ToDictionaryAsync(status => status.StationId, cancellation);
        var latest = await db.CurrentCalibrations.AsNoTracking().Where(current => ids.Contains(current.StationId))
            .Select(current => current.Calibration).ToDictionaryAsync(row => row.StationId, cancellation);
        var locks = await db.CalibrationLocks.AsNoTracking().Include(held => held.Calibration)
            .Where(held => ids.Contains(held.StationId) && held.To == null).ToDictionaryAsync(held => held.StationId, cancellation);
        var cases = await db.WitnessCases.AsNoTracking().Where(found => ids.Contains(found.StationId)).ToDictionaryAsync(found => found.StationId, cancellation);
        var books = await AlertBook.OpenAsync(db, ids, now, cancellation);

        var recent = await RecentRecords.FetchAsync(db, loader, await CurrentAsync(db, rows.Values, now, cancellation), now, cancellation);
        List<NetworkEvent> events = [];
        foreach (var station in due)
        {
            var (id, book) = (station.Id, books[station.Id]);
            var status = statuses.GetValueOrDefault(id) ?? db.StationStatuses.Add(new StationStatus { StationId = id }).Entity;
            var before = ShownOf(status);
            book.NoteSilence(station.IsSilent ? rows[id].LastContactAt : null);
            book.NoteJob(station.JobError);
            if (rows[id].RetiredAt is not null)
            {
                book.ForgetLaser();
            }

            var evidence = new Evidence(rows[id], latest.GetValueOrDefault(id), locks.GetValueOrDefault(id), cases.GetValueOrDefault(id), recent[id]);
            await ReviewDataAsync(db, evidence, status, book, now, cancellation);
            (status.Basis, status.ReviewedAt, status.IsSilent, status.JobError) = (station.Basis, now, station.IsSilent, station.JobError);
            status.OpenFlags = book.HasLaserFault ? [Alert.LaserFault, .. book.OpenFlags] : [.. book.OpenFlags];
            status.Attention = rows[id].RetiredAt is null ? AttentionOf(status) : Attention.None;
            events.AddRange(ShownOf(status) == before ? [] : [new StatusChanged(id)]);
        }

        db.Alerts.AddRange(books.Values.SelectMany(book => book.Raised));
        await db.SaveChangesAsync(cancellation);
        events.AddRange(books.Values.SelectMany(book => book.Changed).Select(alert => new AlertChanged(alert.StationId, alert.Id)));
        await new SqlBatch(db).Publish(events).RunAsync(cancellation);
    }

    // Fog is weather, and no visit mends it.
    private static Attention AttentionOf(StationStatus status) =>
        status.IsSilent ? Attention.Silent
        : status.OpenFlags.Any(kind => kind != FlagKind.Fog.Name()) ? Attention.Fault
        : status.JobError is not null ? Attention.JobFailing
        : status.Verdict is null or Verdict.Insufficient ? Attention.Uncalibrated
        : Attention.None;

    private static (Attention, Verdict?, string?, double?, string) ShownOf(StationStatus status) =>
        (status.Attention, status.Verdict, status.JobError, status.RainRateMmPerH, string.Join(',', status.OpenFlags));

    private static async Task<List<StationRow>> CurrentAsync(NetworkDb db, IEnumerable<StationRow> stations, DateTime now, CancellationToken cancellation)
    {
        List<StationRow> current = [];
        foreach (var row in stations)
        {
            if (row is { RetiredAt: null, LastRecordAt: { } last } && (RecentRain.IsCurrent(last, now) || await HasOnlyStraysAheadAsync(db, row, now, cancellation)))
            {
                current.Add(row);
            }
        }

        return current;
    }

    // A clock that runs ahead fills the time up to its last record. One wrong row does not, and must not hide the rain.
    private static async Task<bool> HasOnlyStraysAheadAsync(NetworkDb db, StationRow station, DateTime now, CancellationToken cancellation)
    {
        var ahead = now + RecentRain.Freshness;
        return station.LastRecordAt > ahead && await db.SlotTallies
            .Where(tally => tally.StationId == station.Id && tally.Slot > ahead).SumAsync(tally => (long)tally.Records, cancellation) is > 0 and <= MostStrays;
    }

    private async Task ReviewDataAsync(NetworkDb db, Evidence evidence, StationStatus status, AlertBook book, DateTime now, CancellationToken cancellation)
    {
        RecentRain? rain = null;
        try
        {
            var settings = evidence.Row.Document();
            var station = settings.ToStation();
            var latest = evidence.Latest?.Document().ToResult();
            var locked = evidence.Lock?.IsInForceAt(station) == true ? evidence.Lock.Calibration : null;
            status.Verdict = (locked ?? evidence.Latest)?.Verdict;

            var flags = evidence.Row.RetiredAt is null ? latest?.Flags ?? [] : [];
            var witnessed = evidence.Row.RetiredAt is null ? evidence.Case?.ReadFaults() ?? [] : [];

            // To the neighbours a step in gain is a drift, and the result has the better name for it.
            witnessed.RemoveAll(fault => fault.Kind == FlagKind.GainDrift.Name() && flags.Any(flag => flag.Kind == FlagKind.GainStep));
            book.NoteFlags(flags, flags.Count == 0 ? null : await Recovery.ProvenSinceAsync(db, settings, evidence.Latest!.WindowTo, cancellation), witnessed);
            if (evidence.Recent.Any())
            {
                var inForce = locked is null ? latest : locked.Document().ToResult() with { Flags = flags };
                var hasSensorData = evidence.Row.CountOf(SeriesKind.Peaks) + evidence.Row.CountOf(SeriesKind.Spectra) > 0;
                var records = evidence.Recent.Select(blocks => blocks.Unpack()).Aggregate(SeriesMerge.Merge).Within(RecentRain.Needs(now));
                rain = RecentRain.Of(station, records, inForce, hasSensorData, now);
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && !Database.IsAway(error))
        {
            // One station's bad data must not stop the watch over the others.
            LogFailure(error, evidence.Row.Id);
        }

        (status.RainRateMmPerH, status.RainSource, status.RainUntil) = (rain?.RateMmPerH, rain?.Source, rain?.Until);
    }

    [LoggerMessage(LogLevel.Error, "The rain and the flags of station {StationId} cannot be read.")]
    private partial void LogFailure(Exception error, string stationId);

    /// <param name="Recent">The station's own, since a neighbour's gauge tells of the neighbour's rain. Empty unless it has reported lately.</param>
    private sealed record Evidence(StationRow Row, CalibrationRow? Latest, CalibrationLock? Lock, WitnessCase? Case, IEnumerable<FetchedBlocks> Recent);
}
