using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>Changes to stations, which are kept, audited and announced all together or not at all.</summary>
internal sealed class StationChanges
{
    private readonly NetworkDb db;
    private readonly ClaimsPrincipal actor;
    private readonly TimeProvider clock;
    private readonly HashSet<string> changed = [];
    private readonly HashSet<string> models = [];

    private StationChanges(NetworkDb db, ClaimsPrincipal actor, TimeProvider clock) => (this.db, this.actor, this.clock) = (db, actor, clock);

    /// <summary>The stations that are added or altered so far.</summary>
    public IReadOnlySet<string> Changed => changed;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Opens a transaction, which disposing of <paramref name="db"/> rolls back.</summary>
    public static Task<StationChanges> BeginAsync(NetworkDb db, ClaimsPrincipal actor, TimeProvider clock, CancellationToken cancellation)
    {
        actor.DemandAdministrator();
        return BeginUpkeepAsync(db, actor, clock, cancellation);
    }

    /// <summary>The same, for the few changes that a technician may make too.</summary>
    public static async Task<StationChanges> BeginUpkeepAsync(NetworkDb db, ClaimsPrincipal actor, TimeProvider clock, CancellationToken cancellation)
    {
        actor.DemandMaintainer();
        await db.Database.BeginTransactionAsync(cancellation);

        // One at a time, since whether a change is valid depends on the neighbours' settings.
        await db.LockAsync("stations", cancellation);
        return new StationChanges(db, actor, clock);
    }

    public (StationRow Row, IssuedKey Key) Add(StationDocument document)
    {
        var row = new StationRow { Id = document.Id, CreatedAt = Now };
        row.Describe(document);
        RefuseFutureSwaps(document);
        db.Stations.Add(row);
        ReviseModel(row.ModelSpread is null ? null : row.ModelKey);
        return (row, IssueKey(row, "Added the station."));
    }

    /// <summary>Has the station, and those that borrow from it, calibrated again if anything differs.</summary>
    public async Task DescribeAsync(StationRow row, StationDocument after, CancellationToken cancellation)
    {
        if (after.Id != row.Id)
        {
            throw new BadInputException($"The station's id is '{row.Id}', and changes only by renaming the station.");
        }

        if (SettingsChange.Describe(row.Document(), after.Validate()) is { } change)
        {
            RefuseFutureSwaps(after);
            var model = row.ModelKey;
            row.Describe(after);
            ReviseModel(model == row.ModelKey ? null : model);
            Record(row, change);
            await RecalibrateAsync(row, cancellation);
        }
    }

    public async Task SetRetiredAsync(StationRow row, bool isRetired, CancellationToken cancellation)
    {
        if (isRetired == row.RetiredAt.HasValue)
        {
            return;
        }

        row.RetiredAt = isRetired ? Now : null;
        Record(row, isRetired ? "Retired the station." : "Brought the station back.");
        if (!isRetired && row.FirstRecordAt is not null)
        {
            // Its neighbours may have sent references meanwhile.
            await RecalibrateAsync(row, cancellation);
        }
    }

    public IssuedKey IssueKey(StationRow row, string change)
    {
        var key = Secret.New(Secret.UploadKeyPrefix);
        row.UploadKeyHash = Secret.HashOf(key);
        Record(row, change);
        return new IssuedKey(row.Id, key);
    }

    /// <summary>For a model that gains or loses a member with no job of its own to say so. Another member's job does.</summary>
    public void ReviseModel(string? key) => models.UnionWith(key is null ? [] : [key]);

    public void Record(StationRow row, string change)
    {
        changed.Add(row.Id);
        db.Record(actor, clock, row.Id, change);
    }

    /// <param name="refuse">Makes the error for a changed station whose loans cannot work.</param>
    public async Task CommitAsync(Func<string, string, BadInputException> refuse, CancellationToken cancellation)
    {
        await db.SaveChangesAsync(cancellation);
        if (await Loans.FindFaultAsync(db, [.. changed], cancellation) is var (stationId, fault))
        {
            throw refuse(stationId, fault);
        }

        foreach (var key in models)
        {
            if (await db.Stations.Where(row => row.ModelKey == key && row.LastRecordAt != null).OrderBy(row => row.Id).FirstOrDefaultAsync(cancellation) is { } member)
            {
                await RecalibrateAsync(member, cancellation);
            }
        }

        foreach (var id in changed)
        {
            await db.PublishAsync(new StationChanged(id), cancellation);
        }

        await db.Database.CommitTransactionAsync(cancellation);
    }

    public Task CommitAsync(CancellationToken cancellation) => CommitAsync((_, fault) => new BadInputException(fault), cancellation);

    private Task RecalibrateAsync(StationRow row, CancellationToken cancellation) =>
        db.RequestRefitAsync(new Change(row.Id, Series: null, row.FirstRecordAt ?? row.CreatedAt), cancellation);

    // A calibration starts at the last swap, so one in the future would leave the station with none.
    private void RefuseFutureSwaps(StationDocument station)
    {
        if (station.SensorSwaps?.Count > 0 && station.SensorSwaps.Max() is var last && last > Now.AddMinutes(1))
        {
            throw new BadInputException($"The sensor swap at {last:u} is in the future. Times are in UTC.");
        }
    }
}
