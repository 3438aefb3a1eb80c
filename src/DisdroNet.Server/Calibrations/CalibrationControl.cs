using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>What a user can do about a station's calibration: ask for a span, lock a result, and unlock it.</summary>
internal sealed class CalibrationControl(IDbContextFactory<NetworkDb> databases, CalibrationStore store, TimeProvider clock)
{
    /// <summary>Calibrates the rain of a span, or an even sample of a very long one, and keeps the result. The current calibration stays as it is.</summary>
    public async Task<CalibrationReply> CalibrateAsync(
        ClaimsPrincipal actor, string stationId, Period span, CalibrationMethod method, CancellationToken cancellation = default)
    {
        actor.DemandAdministrator();
        Site site;
        List<WetHour> hours;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            site = await Site.ReadAsync(db, stationId, cancellation);
            hours = await db.ReadWetHoursAsync(site, cancellation);
        }

        var window = RainWindow.Sampled(site.Station, hours, span, CalibrationInput.MostDropsInSpan);
        return new CalibrationReply(await store.FindOrCalibrateAsync(site, window, method, CalibrationOrigin.OnDemand, cancellation));
    }

    /// <param name="calibrationId">Null for the latest result.</param>
    /// <param name="from">The first drops that it holds for. By default, those after the last stored record.</param>
    public async Task<CalibrationReply> LockAsync(
        ClaimsPrincipal actor, string stationId, long? calibrationId, DateTime? from, CancellationToken cancellation = default)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var station = await db.LockStationAsync(stationId, cancellation);
        var row = calibrationId is { } id
            ? await db.ReadCalibrationAsync(stationId, id, cancellation)
            : await db.FindLatestAsync(stationId, cancellation);
        if (row is not { Verdict: not Verdict.Insufficient })
        {
            throw RefusedException.Conflict("There is no curve to lock: the data are insufficient.");
        }

        var held = new CalibrationLock { StationId = stationId, Calibration = db.Attach(row).Entity, From = from ?? EndOfData(station) };
        if (held.PeriodAt(station.Document().ToStation()) != Period.Always with { From = held.From })
        {
            throw RefusedException.Conflict($"Calibration {row.Id} cannot be locked across a sensor swap.");
        }

        await CloseLockAsync(db, station, cancellation);
        db.CalibrationLocks.Add(held);
        db.Record(actor, clock, stationId, $"Locked calibration {row.Id} for the drops from {held.From:u}.");
        await db.SaveAndPublishAsync(new StationChanged(stationId), cancellation);
        return new CalibrationReply(row, isLocked: true);
    }

    /// <summary>Lets new drops follow the rain again. Those already stored keep the locked result.</summary>
    public async Task UnlockAsync(ClaimsPrincipal actor, string stationId, CancellationToken cancellation = default)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        if (await CloseLockAsync(db, await db.LockStationAsync(stationId, cancellation), cancellation) > 0)
        {
            db.Record(actor, clock, stationId, "Unlocked the calibration.");
            await db.SaveAndPublishAsync(new StationChanged(stationId), cancellation);
        }
    }

    private static Task<int> CloseLockAsync(NetworkDb db, StationRow station, CancellationToken cancellation)
    {
        var end = EndOfData(station);
        return db.CalibrationLocks.Where(held => held.StationId == station.Id && held.To == null)
            .ExecuteUpdateAsync(held => held.SetProperty(held => held.To, end), cancellation);
    }

    // The data's time and not the clock's, so that a lock means the same for a station that is read out once a month.
    private static DateTime EndOfData(StationRow station) => station.LastRecordAt + TimeSeries.Resolution ?? station.CreatedAt;
}
