using System.Globalization;
using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Dashboard.Layout;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Import;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace DisdroNet.Server.Data;

/// <summary>What a station was sent, and the ways to take it back.</summary>
internal static class DataEndpoints
{
    private const string OneUpload = "/uploads/{uploadId:long}";
    private const string OneWithdrawal = "/withdrawals/{withdrawalId:long}";
    private const string BytesType = "application/octet-stream";
    private const int UsualPageSize = 100;

    public static void AddData(this IServiceCollection services) =>
        services.AddSingleton<Recount>().AddSingleton<Withdrawals>().AddSingleton<Rereading>().AddSingleton<StationNotes>()
            .AddPagePart<Pages.NotesCard>(PageSlot.StationHistory);

    public static void MapData(this IEndpointRouteBuilder api)
    {
        var station = api.MapGroup("/stations/{id}").WithTags("Data").Describing(
            ("uploadId", "The upload's id, from its receipt or the list of uploads."),
            ("withdrawalId", "The withdrawal's id, from the list of withdrawals."),
            ("series", "Only the uploads of this series, such as peaks."),
            ("routine", "False leaves out a running station's small batches."),
            ("before", "Only the uploads that came before this time. By default, now."));
        var read = station.MapGroup("").RequireAuthorization(Policies.Read);
        read.MapGet("/uploads", ListUploadsAsync).WithSummary("The uploads, newest first, a page at a time.")
            .WithDescription("'from' and 'to' are times of receipt. X-Total-Count has the whole list's length.");
        read.MapGet(OneUpload, GetUploadAsync).WithSummary("One upload.");
        read.MapGet("/upload-days", SumDaysAsync).WithSummary("The uploads summed by day and series, for the last week with any before a time.");
        read.MapGet("/withdrawals", ListWithdrawalsAsync).WithSummary("The withdrawals, newest first.");
        read.MapGet("/notes", ListNotesAsync).WithSummary("The notes on site visits, in order of time.");

        var change = station.MapGroup("").RequireAuthorization(Policies.Administer);
        MapWithdrawing(change);
        change.MapGet($"{OneUpload}/file", DownloadAsync).Produces<Stream>(StatusCodes.Status200OK, BytesType).WithSummary("The upload's file, as it was sent.");
        change.MapPost($"{OneUpload}/preview", PreviewAsync).WithSummary("What the upload's file would give with other options. Stores nothing.");
        change.MapPost($"{OneUpload}/reread", ReadAgainAsync).WithSummary("Reads the upload's file with other options, and withdraws the earlier reading in the same step.");

        var notes = station.MapGroup("/notes").RequireAuthorization(Policies.Maintain);
        notes.MapPost("", AddNoteAsync).WithSummary("Adds a dated note, which the plots show.");
        notes.MapDelete("/{noteId:long}", RemoveNoteAsync).WithSummary("Removes a note. A technician may remove only their own.")
            .Describing(("noteId", "The note's id, from the list of notes."));
    }

    private static void MapWithdrawing(RouteGroupBuilder station)
    {
        station.MapDelete(OneUpload, (string id, long uploadId, ClaimsPrincipal actor, Withdrawals data) => data.WithdrawUploadAsync(actor, id, uploadId))
            .WithSummary("Withdraws an upload. Records that another upload also brought stay.");
        station.MapPost($"{OneUpload}/replace", (string id, long uploadId, ClaimsPrincipal actor, Withdrawals data) => data.ReplaceEarlierAsync(actor, id, uploadId))
            .WithSummary("Withdraws the earlier records of which this upload is a copy in another time zone or unit.");
        station.MapDelete(OneWithdrawal, (string id, long withdrawalId, ClaimsPrincipal actor, Withdrawals data) => data.ReverseAsync(actor, id, withdrawalId))
            .WithSummary("Reverses a withdrawal, so that its records count again.");
        station.MapPost($"{OneWithdrawal}/erase", (string id, long withdrawalId, ClaimsPrincipal actor, Withdrawals data) => data.EraseAsync(actor, id, withdrawalId))
            .WithSummary("Deletes a withdrawal's records and files for good, which frees their room.");
        foreach (var series in Enum.GetValues<SeriesKind>())
        {
            station.MapDelete(
                    $"/{series.Name()}",
                    (string id, DateTimeOffset? from, DateTimeOffset? to, ClaimsPrincipal actor, Withdrawals data) => data.WithdrawPeriodAsync(actor, id, series, Closed(from, to)))
                .WithSummary($"Withdraws all the records of {series.Name()} that are stored for a period. Both ends must be given.");
        }
    }

    // A forgotten or misspelt end must not take the whole record.
    private static Period Closed(DateTimeOffset? from, DateTimeOffset? to) =>
        from is null || to is null ? throw new BadInputException("Give the period to withdraw, with both 'from' and 'to'.") : Api.PeriodOf(from, to);

    private static async Task<IReadOnlyList<UploadReply>> ListUploadsAsync(
        string id, string? series, DateTimeOffset? from, DateTimeOffset? to, HttpResponse response, NetworkDb db, CancellationToken cancellation,
        bool routine = true, int page = 1, int pageSize = UsualPageSize)
    {
        await db.ReadStationAsync(id, cancellation);
        var listed = await db.ListUploadsAsync(id, new UploadFilter(ServedSeries.Named(series), Api.PeriodOf(from, to), routine), page, pageSize, cancellation);
        response.Headers["X-Total-Count"] = listed.Total.ToString(CultureInfo.InvariantCulture);
        return listed.Items;
    }

    private static async Task<UploadReply> GetUploadAsync(string id, long uploadId, NetworkDb db, CancellationToken cancellation) =>
        UploadReply.Of(await db.ReadUploadAsync(id, uploadId, cancellation), await db.ReadStandingAsync(id, cancellation));

    private static async Task<List<UploadDay>> SumDaysAsync(string id, DateTimeOffset? before, NetworkDb db, CancellationToken cancellation) =>
        await db.SumUploadDaysAsync((await db.ReadStationAsync(id, cancellation)).Id, Api.TimeOf(before) ?? Period.Always.To, cancellation);

    private static async Task<List<WithdrawalReply>> ListWithdrawalsAsync(string id, NetworkDb db, CancellationToken cancellation) =>
        await db.ListWithdrawalsAsync((await db.ReadStationAsync(id, cancellation)).Id, cancellation);

    private static async Task<FileStreamHttpResult> DownloadAsync(string id, long uploadId, ClaimsPrincipal actor, Rereading files, CancellationToken cancellation)
    {
        var (upload, file) = await files.FindAsync(actor, id, uploadId, cancellation);
        return TypedResults.File(file.Open(), BytesType, upload.FileName ?? $"{id}-{upload.Series.Name()}-{uploadId}");
    }

    private static Task<FilePreview> PreviewAsync(
        string id, long uploadId, [AsParameters] UploadEndpoints.ReadQuery query, ClaimsPrincipal actor, Rereading files, CancellationToken cancellation) =>
        files.PreviewAsync(actor, id, uploadId, query.ToOptions(), cancellation);

    private static Task<UploadReceipt> ReadAgainAsync(string id, long uploadId, [AsParameters] UploadEndpoints.ReadQuery query, ClaimsPrincipal actor, Rereading files) =>
        files.ReadAgainAsync(actor, id, uploadId, query.ToOptions());

    private static Task<List<StationNote>> ListNotesAsync(string id, DateTimeOffset? from, DateTimeOffset? to, StationNotes notes, CancellationToken cancellation) =>
        notes.ListAsync(id, Api.PeriodOf(from, to), cancellation);

    private static Task<StationNote> AddNoteAsync(string id, NoteRequest request, ClaimsPrincipal actor, StationNotes notes) =>
        notes.AddAsync(actor, id, Api.TimeOf(request.Time)!.Value, request.Text);

    private static async Task<NoContent> RemoveNoteAsync(string id, long noteId, ClaimsPrincipal actor, StationNotes notes)
    {
        await notes.RemoveAsync(actor, id, noteId);
        return TypedResults.NoContent();
    }

    /// <param name="Time">When it happened.</param>
    /// <param name="Text">One line, of at most 500 characters.</param>
    internal sealed record NoteRequest(DateTimeOffset Time, string Text);
}
