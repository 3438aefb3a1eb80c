using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Formats.Stations;
using DisdroNet.Server.Access;
using DisdroNet.Server.Alerts;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>What became of an upload.</summary>
/// <param name="UploadId">By which it is listed, withdrawn or read again.</param>
/// <param name="Accepted">Records that were new, and are now stored.</param>
/// <param name="Duplicates">Records that an earlier upload had brought, exactly or rounded otherwise.</param>
/// <param name="Skipped">Rows that held no usable data.</param>
/// <param name="Format">The format that was recognised.</param>
/// <param name="Notes">What was assumed, and why rows were skipped. A warning of a copy comes first.</param>
/// <param name="Copy">Null unless it repeats earlier uploads in another time zone or unit.</param>
internal sealed record UploadReceipt(long UploadId, long Accepted, long Duplicates, long Skipped, string Format, IReadOnlyList<string> Notes, CopyNotice? Copy)
{
    public static UploadReceipt Of(Upload upload) => new(
        upload.Id, upload.Accepted, upload.Duplicates, upload.Skipped, upload.Format, upload.CopyWarning is { } warning ? [warning, .. upload.Notes] : upload.Notes,
        CopyNotice.Of(upload));
}

/// <summary>That an upload repeats earlier ones in another time zone or unit.</summary>
/// <param name="ShiftHours">How much later its times are. Zero where it is the values that differ.</param>
/// <param name="Replace">The route to which an administrator can POST, to withdraw the earlier records.</param>
internal sealed record CopyNotice(string Warning, int ShiftHours, string Replace)
{
    public static CopyNotice? Of(Upload upload) => upload is { CopyWarning: { } warning, CopyShift: { } shift }
        ? new CopyNotice(warning, (int)shift.TotalHours, $"{Api.Prefix}/stations/{upload.StationId}/uploads/{upload.Id}/replace")
        : null;
}

/// <summary>A file on its way in.</summary>
/// <param name="Content">Read synchronously and more than once, so it must be in memory or on disk.</param>
/// <param name="Name">Only ever shown.</param>
internal sealed record SentFile(SeriesKind Series, Stream Content, string? Name, ReadOptions Options)
{
    /// <summary>The upload that this reading of its file replaces, and how to withdraw it in the new one's transaction.</summary>
    public (long UploadId, Func<NetworkDb, StationRow, Task> WithdrawAsync)? Replaces { get; init; }
}

/// <summary>The one way in for data: the API, the pages and the demo all read a file here and then store it.</summary>
internal sealed class Uploads(
    IDbContextFactory<NetworkDb> databases, SeriesStore store, GroupCommit together, SeriesLoader loader, UploadGate gate, UploadKeys keys,
    ServerLimits limits, TimeProvider clock)
{
    // A minute of the heaviest rain is smaller.
    private const int LargestSmallFileBytes = 512 << 10;
    private const int MostSmallRecords = 50_000;
    private const int LongestName = 200;
    private const string UnusedTips = "The station has no gauge of its own, so no calibration uses these tips until its settings state the gauge's tip depth.";

    // A file that lies wholly beyond this is refused, so that its sender keeps it.
    private static readonly TimeSpan FarthestAhead = TimeSpan.FromDays(2);
    private static readonly TimeSpan LongestRoutineSpan = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan LongestSmallSpan = TimeSpan.FromDays(40);

    /// <summary>Reads a file with the options that the station remembers, where the caller gives none. Stores nothing.</summary>
    /// <param name="file">Read synchronously, so it must be in memory or on disk.</param>
    public async Task<SeriesContent> ReadAsync(string stationId, SeriesKind series, Stream file, ReadOptions options, CancellationToken cancellation)
    {
        using var turn = await gate.EnterStationAsync(stationId, cancellation);
        var station = (await ReadStationAsync(stationId, cancellation)).Document();
        return For(station, await ReadInLaneAsync(file, series, options.Or(station.ReadOptionsFor(series)), Task.FromResult, cancellation));
    }

    /// <summary>Reads and stores in one turn, so that no file waits in memory.</summary>
    public async Task<UploadReceipt> ReadAndStoreAsync(ClaimsPrincipal sender, string stationId, SentFile file, CancellationToken cancellation)
    {
        using var turn = await gate.EnterStationAsync(stationId, cancellation);
        if (sender.StationId() is not null && file.Content is { CanSeek: true, Length: <= LargestSmallFileBytes, Position: var start } && keys.Recall(stationId) is { } known)
        {
            try
            {
                return await ReadAndStoreAsync(sender, known.Settings, known.SettingsJson, file, cancellation);
            }
            catch (Exception error) when (error is BadInputException or RefusedException { Status: < StatusCodes.Status500InternalServerError })
            {
                // The cause may be what was remembered, so the station's row decides.
                keys.Forget(stationId);
                file.Content.Position = start;
            }
        }

        // The key was checked before the body came, and a body can take any time.
        var station = await ReadStationAsync(stationId, cancellation);
        return await MayStillUploadAsync(sender, station, cancellation)
            ? await ReadAndStoreAsync(sender, station.Document(), remembered: null, file, cancellation)
            : throw Revoked();
    }

    public static RefusedException Revoked() => new(StatusCodes.Status401Unauthorized, "This key or token has been revoked.");

    private static SeriesContent For(StationDocument station, SeriesContent content) =>
        station is { Gauge: null } && !content.Observations.Tips.IsEmpty
            ? (content with { Notes = [.. content.Notes, UnusedTips] }).For(station)
            : content.For(station);

    private static bool IsSmall(SeriesContent content) => content.Records <= MostSmallRecords && !(content.Last - content.First > LongestSmallSpan);

    // Under a memory cap, the runtime can refuse a large array while it still holds the room of earlier ones.
    private static SeriesContent ReadMakingRoom(Stream file, SeriesKind series, ReadOptions options, ReadLimits allowed)
    {
        var start = file.CanSeek ? file.Position : 0;
        try
        {
            return SeriesReader.Read(file, series, options, allowed);
        }
        catch (OutOfMemoryException) when (file.CanSeek)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            file.Position = start;
            return SeriesReader.Read(file, series, options, allowed);
        }
    }

    private async Task<bool> MayStillUploadAsync(ClaimsPrincipal sender, StationRow station, CancellationToken cancellation)
    {
        if (sender.TokenId() is not { } tokenId)
        {
            return sender.StationId() is null || sender.ShowedKey(station.UploadKeyHash);
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await Tokens.StillHoldsAsync(db, tokenId, cancellation);
    }

    private async Task<StationRow> ReadStationAsync(string stationId, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.ReadStationAsync(stationId, cancellation);
    }

    private Task<UploadReceipt> ReadAndStoreAsync(ClaimsPrincipal sender, StationDocument settings, string? remembered, SentFile file, CancellationToken cancellation)
    {
        file = file with { Options = file.Options.Or(settings.ReadOptionsFor(file.Series)) };
        return ReadInLaneAsync(
            file.Content, file.Series, file.Options, content => AddAsync(sender, settings, remembered, file, For(settings, content), cancellation), cancellation);
    }

    private async Task<UploadReceipt> AddAsync(
        ClaimsPrincipal sender, StationDocument station, string? remembered, SentFile file, SeriesContent content, CancellationToken cancellation)
    {
        var (stationId, records) = (station.Id, content.Observations);
        if (content.Kind == SeriesKind.Spectra)
        {
            // Before the records, whose arrival has the overview look at the station's alerts.
            await using var db = await databases.CreateDbContextAsync(cancellation);
            await db.NoteLaserAsync(stationId, content, clock.GetUtcNow().UtcDateTime, cancellation);
            if (EarlyStamps.Reach(records) is { } reach)
            {
                var slots = await db.ListSlotsAsync(stationId, SeriesKind.Spectra, reach, cancellation);
                records = EarlyStamps.Without(records, await loader.LoadAsync(db, slots, cancellation));
            }
        }

        // The records say all that a file in our own format did, unless something was assumed or skipped.
        var isWhollyStored = content.Format.StartsWith("DisdroNet", StringComparison.Ordinal) && content.Notes.All(note => note == UnusedTips);
        var kept = isWhollyStored && file.Replaces is null ? null : await KeptFile.PackAsync(stationId, file.Content, cancellation);
        var name = string.Concat(file.Name?.EnumerateRunes().Where(letter => !System.Text.Rune.IsControl(letter)).Take(LongestName) ?? []);
        var upload = new Upload
        {
            StationId = stationId,
            Series = content.Kind,
            Sender = sender.Identity?.Name ?? "unknown",
            FileName = name is "" ? null : name,
            Format = content.Format,
            Options = Upload.Write(file.Options),
            FirstAt = content.First,
            LastAt = content.Last,
            Skipped = content.Skipped,
            Notes = [.. content.Notes],
            FileHash = kept?.Hash,
            RereadOf = file.Replaces?.UploadId,
            IsRoutine = name is "" && kept is null && !(content.Last - content.First > LongestRoutineSpan),
        };
        var arrival = new Arrival(sender, upload, records, Repeats: content.Records - records.CountOf(content.Kind))
        {
            TipDepthM = station.Gauge?.TipDepthMm / 1e3,
            RememberedSettings = remembered,
            File = kept,
            First = file.Replaces?.WithdrawAsync,
        };
        if (!(upload.IsRoutine && IsSmall(content) && await together.TryAddAsync(arrival)))
        {
            using var place = await gate.EnterCommitAsync(cancellation);
            await store.AddAsync(arrival, cancellation);
        }

        return UploadReceipt.Of(upload);
    }

    private async Task<T> ReadInLaneAsync<T>(Stream file, SeriesKind series, ReadOptions options, Func<SeriesContent, Task<T>> use, CancellationToken cancellation)
    {
        if (file.CanSeek && file.Length <= LargestSmallFileBytes)
        {
            using var quick = await gate.EnterLaneAsync(isLarge: false, cancellation);
            if (ReadIfSmall(file, series, options) is { } content)
            {
                return await use(content);
            }
        }

        // On a thread of its own, since it can take seconds and the pool's threads serve everyone else.
        using var slow = await gate.EnterLaneAsync(isLarge: true, cancellation);
        return await use(await Task.Factory.StartNew(
            () => Read(file, series, options, limits.ForReading), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default));
    }

    /// <returns>Null, with the file rewound, where a small file unpacks to a large one.</returns>
    private SeriesContent? ReadIfSmall(Stream file, SeriesKind series, ReadOptions options)
    {
        var (start, allowed) = (file.Position, limits.ForReading);
        try
        {
            if (Read(file, series, options, allowed with { MaxBytes = Math.Min(allowed.MaxBytes, 2 * LargestSmallFileBytes) }) is var content && IsSmall(content))
            {
                return content;
            }
        }
        catch (InputTooLargeException)
        {
            // The real limits decide, in the other lane.
        }

        file.Position = start;
        return null;
    }

    private SeriesContent Read(Stream file, SeriesKind series, ReadOptions options, ReadLimits allowed)
    {
        try
        {
            var (content, now) = (ReadMakingRoom(file, series, options, allowed), clock.GetUtcNow().UtcDateTime);
            return content.First > now + FarthestAhead
                ? throw new BadInputException($"The first record is dated {content.First:u}, which is in the future. Check the logger's clock and the date order.")
                : content.WithoutImpossibleDates(now);
        }
        catch (OutOfMemoryException)
        {
            // What failed is one of the reader's large arrays, and all of them are garbage now.
            throw new InputTooLargeException("The input needs more memory than this server has. Split it into smaller files.");
        }
    }
}
