using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Audit;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>Changes to stations, for the API and the pages alike. Each is audited and announced.</summary>
internal sealed class StationRegistry(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    public async Task<IssuedKey> AddAsync(ClaimsPrincipal actor, StationDocument document, CancellationToken cancellation = default)
    {
        actor.DemandAdministrator();
        var key = Secret.New(Secret.UploadKeyPrefix);
        var row = new StationRow { Id = document.Id, UploadKeyHash = Secret.HashOf(key), CreatedAt = clock.GetUtcNow().UtcDateTime };
        row.Describe(document);

        await using var db = await databases.CreateDbContextAsync(cancellation);
        await CheckNeighboursAsync(db, document, cancellation);
        db.Stations.Add(row);
        db.Record(actor, clock, row.Id, "Added the station.");
        try
        {
            await db.SaveAndPublishAsync(new StationChanged(row.Id), cancellation);
        }
        catch (DbUpdateException error) when (error.IsDuplicateKey())
        {
            throw RefusedException.Conflict($"There is already a station '{row.Id}'.");
        }

        return new IssuedKey(row.Id, key);
    }

    /// <summary>Changes a station's settings, and has it and the stations that borrow from it calibrated again.</summary>
    /// <param name="edit">Gets the settings as they are, while no one else can change them.</param>
    public async Task<StationReply> EditAsync(
        ClaimsPrincipal actor, string id, Func<StationDocument, StationDocument> edit, CancellationToken cancellation = default)
    {
        actor.DemandAdministrator();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var row = await db.LockStationAsync(id, cancellation);
        var before = row.Document();
        var after = edit(before);
        if (after.Id != id)
        {
            throw new BadInputException($"The station's id is '{id}', and cannot change.");
        }

        row.Describe(after);
        if (SettingsChange.Describe(before, after) is { } change)
        {
            await CheckNeighboursAsync(db, after, cancellation);
            await PendingCalibration.RequestAsync(db, id, series: null, row.FirstRecordAt ?? row.CreatedAt, cancellation);
            db.Record(actor, clock, id, change);
            await db.SaveAndPublishAsync(new StationChanged(id), cancellation);
        }

        return new StationReply(row);
    }

    private static async Task CheckNeighboursAsync(NetworkDb db, StationDocument station, CancellationToken cancellation)
    {
        (string Field, string? Id)[] loans = [("gaugeFrom", station.GaugeFrom), ("extinctionFrom", station.ExtinctionFrom)];
        foreach (var (field, id) in loans.Where(loan => loan.Id is not null))
        {
            var neighbour = (await db.Stations.AsNoTracking().FirstOrDefaultAsync(row => row.Id == id, cancellation))?.Document();
            var fault = neighbour switch
            {
                null => "there is no such station",
                { Gauge: null } when field == "gaugeFrom" => "that station has no gauge",
                _ when station.Latitude is null || neighbour.Latitude is null => "both stations need a position, since the distance widens the band",
                _ => null,
            };
            if (fault is not null)
            {
                throw new BadInputException($"The station's {field} is '{id}', but {fault}.");
            }
        }
    }
}
