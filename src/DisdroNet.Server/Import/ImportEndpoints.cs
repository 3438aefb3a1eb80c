using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Series;

namespace DisdroNet.Server.Import;

internal static class ImportEndpoints
{
    public static void MapImport(this IEndpointRouteBuilder api)
    {
        api.MapPost("/stations/{id}/preview", PreviewAsync).WithTags("Uploads").RequireAuthorization(Policies.Upload)
            .TakesDataFile().WithMetadata(new FileBody("time\n2025-06-01T12:00:07Z\n", JsonExample: null))
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .WithSummary("What the readers understand of a file, or the option that they need. Stores nothing.")
            .WithDescription("The body is the file.")
            .Describing(("series", "The file's series, such as tips. By default it is told from the content."));
        api.MapPost("/station-exports", ImportExportAsync).WithTags("Stations").RequireAuthorization(Policies.Administer).TakesDataFile()
            .WithSummary("Imports the zip that a station's export gave, on this or another server.")
            .WithDescription("The body is the zip. A station that is missing is added, and one that is there gains the records.")
            .Describing(("id", "Another id for the station. By default, that in the export."));
    }

    private static async Task<List<ImportedStation>> ImportExportAsync(
        string? id, HttpRequest request, ClaimsPrincipal actor, ExportImport import, CancellationToken cancellation)
    {
        using var zip = await StagedFile.CopyAsync("body", request.Body, cancellation);
        return await import.RunAsync(actor, zip.Content, id, cancellation);
    }

    private static async Task<FilePreview> PreviewAsync(
        string id, string? series, [AsParameters] UploadEndpoints.ReadQuery query, HttpRequest request, FileImport import, UploadGate gate,
        CancellationToken cancellation)
    {
        var kind = ServedSeries.Named(series);
        using var room = await gate.EnterBodyAsync(id, request);
        using var file = await StagedFile.CopyAsync("body", request.Body, cancellation);
        return await import.PreviewAsync(id, kind, file.Content, query.ToOptions(), cancellation);
    }
}
