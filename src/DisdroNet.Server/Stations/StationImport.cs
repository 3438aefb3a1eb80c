using System.Security.Claims;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <param name="Added">The new stations with their keys, which are shown this once.</param>
/// <param name="Changed">The stations that were there and now differ.</param>
internal sealed record ImportReceipt(IReadOnlyList<IssuedKey> Added, IReadOnlyList<string> Changed, int Unchanged);

/// <summary>Adds, edits and retires stations from a list: all its rows, or none.</summary>
internal sealed class StationImport(IDbContextFactory<NetworkDb> databases, TimeProvider clock)
{
    private const int MostRows = 5000;

    /// <param name="mayUpdate">Whether a row may name a station that exists. Without it, a reused id cannot overwrite one by mistake.</param>
    public async Task<ImportReceipt> RunAsync(ClaimsPrincipal actor, Stream file, bool mayUpdate, CancellationToken cancellation = default)
    {
        // Read before anything is locked, since the sender may be slow.
        using var content = new MemoryStream();
        await file.CopyToAsync(content, cancellation);
        content.Position = 0;
        var list = StationList.Read(content);
        if (list.Count > MostRows)
        {
            throw list[MostRows].Fault($"A list holds at most {MostRows} stations. Split it.");
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = await StationChanges.BeginAsync(db, actor, clock, cancellation);
        var existing = await db.LockStationsAsync([.. list.Select(listed => listed.Id).Where(StationDocument.IsValidId)], cancellation);
        List<IssuedKey> keys = [];
        foreach (var listed in list)
        {
            if (!existing.TryGetValue(listed.Id, out var row))
            {
                (row, var key) = changes.Add(listed.ApplyTo(null));
                keys.Add(key);
            }
            else
            {
                var after = mayUpdate ? listed.ApplyTo(row.Document())
                    : throw listed.Fault($"There is already a station '{row.Id}'. To change it, allow updates.");
                await changes.DescribeAsync(row, after, cancellation);
            }

            await changes.SetRetiredAsync(row, listed.IsRetired ?? row.RetiredAt.HasValue, cancellation);
        }

        await changes.CommitAsync((id, fault) => list.First(listed => listed.Id == id).Fault(fault), cancellation);
        return new ImportReceipt(keys, [.. existing.Keys.Where(changes.Changed.Contains)], list.Count - changes.Changed.Count);
    }
}
