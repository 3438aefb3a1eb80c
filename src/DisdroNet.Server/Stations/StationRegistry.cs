using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>Changes to one station, for the API and the pages alike. Each is audited and announced.</summary>
internal sealed class StationRegistry(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    private const int LongestSilenceMinutes = 366 * 24 * 60;

    public async Task<IssuedKey> AddAsync(ClaimsPrincipal actor, StationDocument document, CancellationToken cancellation = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);
        var (_, key) = changes.Add(document);
        try
        {
            await changes.CommitAsync(cancellation);
            return key;
        }
        catch (DbUpdateException error) when (error.IsDuplicateKey())
        {
            throw RefusedException.Conflict($"There is already a station '{document.Id}'.");
        }
    }

    /// <summary>Changes a station's settings, and has it and the stations that borrow from it calibrated again.</summary>
    /// <param name="edit">Gets the settings as they are, while no one else can change them.</param>
    public Task<StationReply> EditAsync(
        ClaimsPrincipal actor, string id, Func<StationDocument, StationDocument> edit, CancellationToken cancellation = default) =>
        ChangeAsync(actor, id, (changes, row) => changes.DescribeAsync(row, edit(row.Document()), cancellation), cancellation);

    public Task<StationReply> ExcludeAsync(ClaimsPrincipal actor, string id, ExclusionDocument period) =>
        KeepUpAsync(actor, id, station => station.WithExclusion(period));

    /// <summary>Takes an excluded period back in.</summary>
    public Task<StationReply> IncludeAsync(ClaimsPrincipal actor, string id, DateTime from, DateTime to) =>
        KeepUpAsync(actor, id, station => station.WithoutExclusion(from, to));

    /// <summary>A retired station keeps its data and its key, takes no uploads and raises no alerts.</summary>
    public Task<StationReply> SetRetiredAsync(ClaimsPrincipal actor, string id, bool isRetired, CancellationToken cancellation = default) =>
        ChangeAsync(actor, id, (changes, row) => changes.SetRetiredAsync(row, isRetired, cancellation), cancellation);

    /// <summary>Issues a new key. The old one stops working at once.</summary>
    public async Task<IssuedKey> RotateKeyAsync(ClaimsPrincipal actor, string id, CancellationToken cancellation = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);
        var key = changes.IssueKey(await db.LockStationAsync(id, cancellation), "Issued a new upload key.");
        await changes.CommitAsync(cancellation);
        return key;
    }

    public Task<StationReply> RevokeKeyAsync(ClaimsPrincipal actor, string id, CancellationToken cancellation = default) => ChangeAsync(
        actor,
        id,
        (changes, row) =>
        {
            if (row.UploadKeyHash is not null)
            {
                row.UploadKeyHash = null;
                changes.Record(row, "Revoked the upload key.");
            }

            return Task.CompletedTask;
        },
        cancellation);

    /// <param name="minutes">Null for the network's setting.</param>
    public Task<StationReply> SetSilenceAsync(ClaimsPrincipal actor, string id, int? minutes, CancellationToken cancellation = default) => ChangeAsync(
        actor,
        id,
        (changes, row) =>
        {
            if (minutes is < 1 or > LongestSilenceMinutes)
            {
                throw new BadInputException($"A station counts as silent after 1 to {LongestSilenceMinutes} minutes, not {minutes}.");
            }

            if (row.SilentAfterMinutes != minutes)
            {
                row.SilentAfterMinutes = minutes;
                changes.Record(row, $"Set the longest silence to {(minutes is null ? "the network's" : $"{minutes} minutes")}.");
            }

            return Task.CompletedTask;
        },
        cancellation);

    private async Task<StationReply> KeepUpAsync(ClaimsPrincipal actor, string id, Func<StationDocument, StationDocument> edit)
    {
        await using var db = await databases.CreateDbContextAsync();
        var changes = await StationChanges.BeginUpkeepAsync(db, actor, clock, CancellationToken.None);
        var row = await db.LockStationAsync(id, CancellationToken.None);
        await changes.DescribeAsync(row, edit(row.Document()), CancellationToken.None);
        await changes.CommitAsync(CancellationToken.None);
        return new StationReply(row);
    }

    private async Task<StationReply> ChangeAsync(
        ClaimsPrincipal actor, string id, Func<StationChanges, StationRow, Task> change, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);
        var row = await db.LockStationAsync(id, cancellation);
        await change(changes, row);
        await changes.CommitAsync(cancellation);
        return new StationReply(row);
    }
}
