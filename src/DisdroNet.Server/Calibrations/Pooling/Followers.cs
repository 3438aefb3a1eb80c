using System.Text.Json;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>
/// Has those who lean on a station calibrated again after its own data or settings changed. Every link of a chain is told at once,
/// and a job that only follows tells no one, so a change never comes back.
/// </summary>
internal sealed class Followers(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    /// <summary>A peer's result has changed materially if a size has moved by this share of its band's half-width, or the band by this share. A judgement.</summary>
    private const double MaterialShare = 0.25;

    /// <summary>A change this far behind a follower's last record is late data. It allows for the hour to which a change is rounded.</summary>
    private static readonly TimeSpan Late = TimeSpan.FromMinutes(90);

    /// <summary>For rain that a follower shares, whose own uploads mostly bring its refit first; and for a peer's later rain, which moves it only slowly.</summary>
    private static readonly TimeSpan SharedWait = TimeSpan.FromMinutes(20), UnsharedWait = TimeSpan.FromHours(6);

    /// <summary>A large model's members wait longer, so that changes in quick succession cost each one refit.</summary>
    private static readonly TimeSpan WaitPerMember = TimeSpan.FromMilliseconds(100);

    /// <summary>Call it before the result becomes the station's current one.</summary>
    /// <param name="job">The job's own context, which is only read. Followers are told on another, one row at a time, so that no upload can deadlock with them.</param>
    public async Task TellAsync(NetworkDb job, Site site, CalibrationRow row, PendingCalibration request, CancellationToken cancellation)
    {
        var (leaning, changedFrom) = (request.IsFollowing ? [] : await job.FindLeaningAsync([site.Id], cancellation), request.ChangedFrom);
        if (leaning is [] && site.Station.Sensor.Model is null)
        {
            return;
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var result = row.Document().ToResult();

        // What a member lends depends on the others only through their spread, which no job changes.
        if (site.Station.Sensor.Model is { } model && (!request.IsFollowing || await LendsAnewAsync(db, site.Id, result, cancellation)))
        {
            await TellModelAsync(db, StationRow.KeyOf(model), site.Id, result, cancellation);
        }

        var isMaterial = leaning is not [] && DiffersMaterially(result.Curve, (await job.FindLatestAsync(site.Id, cancellation))?.Document().ToResult().Curve);
        foreach (var (id, lastRecordAt) in leaning)
        {
            var wait = isMaterial || changedFrom < lastRecordAt - Late ? Refits.Settling : changedFrom <= lastRecordAt ? SharedWait : UnsharedWait;
            await db.RequestFollowingAsync(id, changedFrom, wait, cancellation);
        }
    }

    private static bool DiffersMaterially(CalibrationCurve? now, CalibrationCurve? before) => now is null || before is null
        ? now != before
        : MaterialShare * now.WidestHalfWidth is var allowed && (Math.Abs(now.WidestHalfWidth - before.WidestHalfWidth) > allowed
            || now.Points.Any(point => point.DiameterM is > 0.5e-3 and < 4e-3 && Math.Abs(before.At(point.Amplitude).DiameterM / point.DiameterM - 1) > allowed));

    private static async Task<bool> LendsAnewAsync(NetworkDb db, string stationId, CalibrationResult result, CancellationToken cancellation) =>
        await db.LentShapes.Where(shape => shape.StationId == stationId).Select(shape => shape.Evidence).FirstOrDefaultAsync(cancellation)
        != (result.Evidence is { LendsShape: true } evidence ? JsonSerializer.Serialize(evidence) : null);

    private static async Task<SensorModelRow> ReviseAsync(NetworkDb db, string key, string stationId, CalibrationResult result, CancellationToken cancellation)
    {
        await using var turn = await db.Database.BeginTransactionAsync(cancellation);
        await db.LockAsync($"model {key}", cancellation);
        await db.LentShapes.Where(shape => shape.StationId == stationId).ExecuteDeleteAsync(cancellation);
        if (result.Evidence is { LendsShape: true } evidence)
        {
            db.LentShapes.Add(new LentShape
            {
                StationId = stationId,
                Evidence = JsonSerializer.Serialize(evidence),
                ExponentVariance = evidence.ExponentVariance(),
                FromSpectra = result.FromSpectra == true,
            });
            await db.SaveChangesAsync(cancellation);
        }

        var model = await db.SensorModels.FindAsync([key], cancellation) ?? db.SensorModels.Add(new SensorModelRow { Key = key }).Entity;
        var summary = ModelSummary.Of(await db.ReadLendersAsync(key, cancellation), (await db.FindSpreadAsync(key, cancellation))?.Value);
        if (summary.DiffersMateriallyFrom(JsonSerializer.Deserialize<ModelSummary>(model.Summary)!))
        {
            (model.Revision, model.Summary) = (model.Revision + 1, JsonSerializer.Serialize(summary));
        }

        await db.SaveChangesAsync(cancellation);
        await turn.CommitAsync(cancellation);
        return model;
    }

    private async Task TellModelAsync(NetworkDb db, string key, string stationId, CalibrationResult result, CancellationToken cancellation)
    {
        var model = await ReviseAsync(db, key, stationId, result, cancellation);
        if (model.Announced == model.Revision)
        {
            return;
        }

        var members = await db.Stations.Where(row => row.ModelKey == key && row.LastRecordAt != null)
            .Select(row => new { row.Id, row.RetiredAt }).ToListAsync(cancellation);
        var leaning = await db.FindLeaningAsync([.. members.Select(member => member.Id)], cancellation);
        var ids = members.Where(member => member.RetiredAt is null).Select(member => member.Id).Union(leaning.Select(follower => follower.Id)).ToList();
        foreach (var id in ids)
        {
            await db.RequestFollowingAsync(id, clock.GetUtcNow().UtcDateTime, Refits.Settling + WaitPerMember * ids.Count, cancellation);
        }

        await db.SensorModels.Where(row => row.Key == key && row.Announced < model.Revision)
            .ExecuteUpdateAsync(row => row.SetProperty(row => row.Announced, model.Revision), cancellation);
    }
}
