using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Data;

/// <summary>An administrator's ways to take data back. Each is one audited transaction, so it is whole or not done.</summary>
internal sealed class Withdrawals(IDbContextFactory<NetworkDb> databases, Recount recount, UploadGate gate, TimeProvider clock)
{
    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Asking again changes nothing, and gives the withdrawal that stands.</summary>
    public Task<WithdrawalReply> WithdrawUploadAsync(ClaimsPrincipal actor, string stationId, long uploadId, CancellationToken cancellation = default) =>
        ChangeAsync(actor, stationId, (db, station) => WithdrawUploadAsync(db, station, actor, uploadId, "Withdrew", cancellation), cancellation);

    /// <summary>The same within the caller's transaction, which has locked the station.</summary>
    /// <param name="verb">Begins the entry of the audit trail.</param>
    public async Task<Withdrawal> WithdrawUploadAsync(NetworkDb db, StationRow station, ClaimsPrincipal actor, long uploadId, string verb, CancellationToken cancellation)
    {
        var upload = await db.ReadUploadAsync(station.Id, uploadId, cancellation);
        var period = upload.Span() ?? new Period(upload.ReceivedAt, upload.ReceivedAt + TimeSeries.Resolution);
        return await MakeAsync(db, station, actor, upload.Series, period, [uploadId], $"{verb} upload {uploadId} of {upload.Series.Name()}", cancellation);
    }

    /// <summary>Withdraws all that is stored of a series in a period, whenever and however it came.</summary>
    public Task<WithdrawalReply> WithdrawPeriodAsync(ClaimsPrincipal actor, string stationId, SeriesKind series, Period period, CancellationToken cancellation = default) =>
        period.IsEmpty ? throw new BadInputException("The period must end after it starts.") : ChangeAsync(
            actor,
            stationId,
            (db, station) => MakeAsync(db, station, actor, series, period, null, $"Withdrew the {series.Name()} from {period.From:u} to {period.To:u}", cancellation),
            cancellation);

    /// <summary>Withdraws the earlier records of which an upload is a copy in another zone or unit.</summary>
    public Task<WithdrawalReply> ReplaceEarlierAsync(ClaimsPrincipal actor, string stationId, long uploadId, CancellationToken cancellation = default) => ChangeAsync(
        actor,
        stationId,
        async (db, station) =>
        {
            var upload = await db.ReadUploadAsync(stationId, uploadId, cancellation);
            if ((upload.CopyOf, upload.CopyShift, upload.Span()) is not ({ } originals, { } shift, var (from, to)))
            {
                throw RefusedException.Conflict($"Upload {uploadId} is no copy of an earlier one.");
            }

            await db.DemandStandingAsync(upload, cancellation);
            return await MakeAsync(
                db, station, actor, upload.Series, new Period(from - shift, to - shift), originals, $"Withdrew the {upload.Series.Name()} that upload {uploadId} replaces", cancellation);
        },
        cancellation);

    public Task<WithdrawalReply> ReverseAsync(ClaimsPrincipal actor, string stationId, long withdrawalId, CancellationToken cancellation = default) => ChangeAsync(
        actor,
        stationId,
        async (db, station) =>
        {
            var withdrawal = await ReadAsync(db, stationId, withdrawalId, cancellation);
            if (withdrawal.ErasedAt is not null)
            {
                throw RefusedException.Conflict($"The records of withdrawal {withdrawalId} were erased, so it cannot be reversed. Send them again.");
            }

            if (withdrawal.ReversedAt is null)
            {
                withdrawal.ReversedAt = Now;
                var changes = await RecountAsync(db, station, withdrawal, cancellation);
                await ResultMarks.UnmarkAsync(db, withdrawal, cancellation);
                await ConcludeAsync(db, actor, withdrawal, changes, $"Reversed withdrawal {withdrawalId}: {changes.Gained:N0} records count again.", cancellation);
            }

            return withdrawal;
        },
        cancellation);

    /// <summary>Deletes the withdrawn records for good, with the files that nothing else needs.</summary>
    public Task<WithdrawalReply> EraseAsync(ClaimsPrincipal actor, string stationId, long withdrawalId, CancellationToken cancellation = default) => ChangeAsync(
        actor,
        stationId,
        async (db, station) =>
        {
            var withdrawal = await ReadAsync(db, stationId, withdrawalId, cancellation);
            if (withdrawal.ReversedAt is not null)
            {
                throw RefusedException.Conflict($"Withdrawal {withdrawalId} was reversed, so its records count and cannot be erased.");
            }

            if (withdrawal.ErasedAt is null)
            {
                withdrawal.ErasedAt = Now;
                var changes = await RecountAsync(db, station, withdrawal, cancellation);
                await EraseFilesAsync(db, withdrawal, cancellation);
                await ConcludeAsync(db, actor, withdrawal, changes, $"Erased the records of withdrawal {withdrawalId} for good.", cancellation);
            }

            return withdrawal;
        },
        cancellation);

    private static async Task<Withdrawal> ReadAsync(NetworkDb db, string stationId, long id, CancellationToken cancellation) =>
        await db.Withdrawals.FirstOrDefaultAsync(withdrawal => withdrawal.StationId == stationId && withdrawal.Id == id, cancellation)
        ?? throw RefusedException.NotFound($"Station '{stationId}' has no withdrawal {id}.");

    private static async Task EraseFilesAsync(NetworkDb db, Withdrawal withdrawal, CancellationToken cancellation)
    {
        var withFiles = db.Uploads.Where(upload => upload.StationId == withdrawal.StationId && !upload.IsRoutine && upload.FileHash != null);
        long[] ids = [.. (await withFiles.AsNoTracking().ToListAsync(cancellation))
            .Where(upload => withdrawal.EffectOn(upload) == UploadState.Withdrawn).Select(upload => upload.Id)];
        await withFiles.Where(upload => ids.Contains(upload.Id)).ExecuteUpdateAsync(upload => upload.SetProperty(upload => upload.FileHash, (byte[]?)null), cancellation);
        await db.KeptFiles.Where(file => file.StationId == withdrawal.StationId && !withFiles.Any(upload => upload.FileHash == file.Hash)).ExecuteDeleteAsync(cancellation);
    }

    private async Task<WithdrawalReply> ChangeAsync(
        ClaimsPrincipal actor, string stationId, Func<NetworkDb, StationRow, Task<Withdrawal>> change, CancellationToken cancellation)
    {
        actor.DemandAdministrator();

        // The station's uploads wait at the gate meanwhile, where they hold no connection.
        using var turn = await gate.EnterStationAsync(stationId, cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var withdrawal = await change(db, await db.LockStationAsync(stationId, cancellation));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return WithdrawalReply.Of(withdrawal);
    }

    /// <param name="uploadIds">In order. Null for all so far.</param>
    private async Task<Withdrawal> MakeAsync(
        NetworkDb db, StationRow station, ClaimsPrincipal actor, SeriesKind series, Period period, long[]? uploadIds, string what, CancellationToken cancellation)
    {
        var uploads = db.Uploads.Where(upload => upload.StationId == station.Id);
        var lastId = uploadIds?[^1] ?? await uploads.MaxAsync(upload => (long?)upload.Id, cancellation) ?? Block.NoUpload;
        var alike = await db.Withdrawals.Where(other => other.StationId == station.Id && other.Series == series && other.ReversedAt == null
            && other.From == period.From && other.To == period.To && other.LastUploadId == lastId).ToListAsync(cancellation);
        if (alike.Find(other => other.UploadIds.AsSpan().SequenceEqual(uploadIds)) is { } made)
        {
            return made;
        }

        var withdrawal = db.Withdrawals.Add(new Withdrawal
        {
            StationId = station.Id,
            Series = series,
            From = period.From,
            To = period.To,
            UploadIds = uploadIds,
            LastUploadId = lastId,
            MadeBy = actor.Identity?.Name ?? "unknown",
        }).Entity;
        var changes = await RecountAsync(db, station, withdrawal, cancellation);
        (withdrawal.Records, withdrawal.MadeAt) = (-changes.Gained, Now);
        if (changes.Span is { } changed)
        {
            var firstId = uploadIds?[0] ?? Block.NoUpload;
            var storedAt = await uploads.Where(upload => upload.Id == firstId).Select(upload => (DateTime?)upload.ReceivedAt).FirstOrDefaultAsync(cancellation);
            await ResultMarks.MarkAsync(db, withdrawal, changed.Intersect(period), storedAt ?? Period.Always.From, cancellation);
        }

        await ConcludeAsync(db, actor, withdrawal, changes, $"{what} (withdrawal {withdrawal.Id}): {withdrawal.Records:N0} records no longer count.", cancellation);
        return withdrawal;
    }

    private async Task<BlockChanges> RecountAsync(NetworkDb db, StationRow station, Withdrawal withdrawal, CancellationToken cancellation)
    {
        await db.SaveChangesAsync(cancellation);
        return await recount.RunAsync(db, station, withdrawal, cancellation);
    }

    private async Task ConcludeAsync(NetworkDb db, ClaimsPrincipal actor, Withdrawal withdrawal, BlockChanges changes, string entry, CancellationToken cancellation)
    {
        db.Record(actor, clock, withdrawal.StationId, entry);
        if (changes.Span is { } changed)
        {
            await db.RequestRefitAsync(new Change(withdrawal.StationId, withdrawal.Series, changed.From), cancellation);
        }

        await db.PublishAsync(new StationChanged(withdrawal.StationId), cancellation);
    }
}
