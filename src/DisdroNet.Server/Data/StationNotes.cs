using System.ComponentModel.DataAnnotations.Schema;
using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Data;

/// <summary>What someone did or saw at a station. It changes no result.</summary>
[Table("station_notes")]
[Index(nameof(StationId), nameof(Time))]
internal sealed class StationNote
{
    public long Id { get; init; }

    public required string StationId { get; init; }

    /// <summary>When it happened.</summary>
    public DateTime Time { get; init; }

    public required string Text { get; init; }

    public required string Author { get; init; }

    public bool MayBeRemovedBy(ClaimsPrincipal actor) => actor.IsAdministrator() || (actor.MayMaintain() && actor.Identity?.Name == Author);
}

internal sealed class StationNotes(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    public const int LongestText = 500;

    /// <returns>In order of time.</returns>
    public async Task<List<StationNote>> ListAsync(string stationId, Period period, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.ReadStationAsync(stationId, cancellation);
        return await db.StationNotes.AsNoTracking().Where(note => note.StationId == stationId && note.Time >= period.From && note.Time < period.To)
            .OrderBy(note => note.Time).ToListAsync(cancellation);
    }

    public async Task<StationNote> AddAsync(ClaimsPrincipal actor, string stationId, DateTime time, string? text, CancellationToken cancellation = default)
    {
        actor.DemandMaintainer();
        if (text?.Trim() is not { Length: > 0 and <= LongestText } line || line.Any(char.IsControl))
        {
            throw new BadInputException($"A note is one line of 1 to {LongestText} characters.");
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.Database.BeginTransactionAsync(cancellation);
        await db.LockStationAsync(stationId, cancellation);
        var note = db.StationNotes.Add(new StationNote { StationId = stationId, Time = time, Text = line, Author = actor.Identity?.Name ?? "unknown" }).Entity;
        db.Record(actor, clock, stationId, $"Noted for {time:u}: {line}");
        await db.SaveAndPublishAsync(new StationChanged(stationId), cancellation);
        return note;
    }

    public async Task RemoveAsync(ClaimsPrincipal actor, string stationId, long noteId, CancellationToken cancellation = default)
    {
        actor.DemandMaintainer();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.Database.BeginTransactionAsync(cancellation);
        await db.LockStationAsync(stationId, cancellation);
        var note = await db.StationNotes.FirstOrDefaultAsync(note => note.StationId == stationId && note.Id == noteId, cancellation)
            ?? throw RefusedException.NotFound($"Station '{stationId}' has no note {noteId}.");
        if (!note.MayBeRemovedBy(actor))
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, "Only its author or an administrator may remove a note.");
        }

        db.StationNotes.Remove(note);
        db.Record(actor, clock, stationId, $"Removed the note for {note.Time:u}: {note.Text}");
        await db.SaveAndPublishAsync(new StationChanged(stationId), cancellation);
    }
}
