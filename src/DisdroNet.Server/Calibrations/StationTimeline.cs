using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Which calibration holds for a station's drops at each time: that of their own rain, unless a user had locked one.</summary>
internal sealed class StationTimeline(IDbContextFactory<NetworkDb> databases, CalibrationStore store)
{
    /// <summary>Calibrates the epochs that no kept result covers, so the first call for a long past can take a while.</summary>
    public async Task<IReadOnlyList<CalibrationEpoch>> ReadAsync(string stationId, Period wanted, CancellationToken cancellation)
    {
        Site site;
        List<WetHour> hours;
        List<CalibrationLock> locks;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            site = await Site.ReadAsync(db, stationId, cancellation);
            hours = await db.ReadWetHoursAsync(site, cancellation);
            locks = await db.CalibrationLocks.AsNoTracking().Include(held => held.Calibration)
                .Where(held => held.StationId == stationId).OrderBy(held => held.Id).ToListAsync(cancellation);
        }

        var timeline = await BuildAsync(site, hours, wanted, CalibrationOrigin.History, cancellation);
        return locks.Where(held => held.PeriodAt(site.Station).Overlaps(wanted))
            .Aggregate(timeline, (under, held) => under.With(Locked(held.PeriodAt(site.Station), held.Calibration, under)));
    }

    /// <summary>The timeline that a station would have with other settings. Its results stay out of the history, and no lock holds for it.</summary>
    public async Task<IReadOnlyList<CalibrationEpoch>> SupposeAsync(Site site, Period wanted, CancellationToken cancellation)
    {
        List<WetHour> hours;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            hours = await db.ReadWetHoursAsync(site, cancellation);
        }

        return await BuildAsync(site, hours, wanted, CalibrationOrigin.OnDemand, cancellation);
    }

    private Task<IReadOnlyList<CalibrationEpoch>> BuildAsync(Site site, List<WetHour> hours, Period wanted, CalibrationOrigin origin, CancellationToken cancellation) =>
        CalibrationTimeline.BuildAsync(site.Station, hours, wanted, async window =>
            (await store.FindOrCalibrateAsync(site, window, CalibrationMethod.Physical, origin, cancellation)).Document().ToResult());

    // The curve is the locked one, but the faults found in the period's own data still count.
    private static CalibrationEpoch Locked(Period period, CalibrationRow locked, IReadOnlyList<CalibrationEpoch> under) => new(
        period,
        locked.Document().ToResult() with { Flags = [.. under.SelectMany(epoch => epoch.Result.Flags).Where(flag => flag.Period.Overlaps(period)).Distinct()] });
}
