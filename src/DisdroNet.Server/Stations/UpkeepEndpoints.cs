using System.Security.Claims;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

/// <summary>What happens to stations over a campaign.</summary>
internal static class UpkeepEndpoints
{
    public const string ExampleList =
        "id,name,latitude,longitude,areaCm2,tipDepthMm,gaugeFrom\nroof,Roof,46.520,6.566,58,0.254,\nyard,Yard,46.521,6.568,58,,roof\n";

    public static void MapStationUpkeep(this IEndpointRouteBuilder api)
    {
        var list = api.MapGroup("/station-list").WithTags("Stations");
        list.MapGet("", ExportAsync).RequireAuthorization(Policies.Read).Produces<string>(contentType: "text/csv")
            .WithSummary("The stations' settings as CSV, to edit and send back.");
        list.MapPost("", ImportAsync).RequireAuthorization(Policies.Administer)
            .WithMetadata(new RequestSizeLimitAttribute(StationList.MostBytes), new FileBody(ExampleList, JsonExample: null))
            .WithSummary("Adds the stations of a CSV, all or none, and shows their keys once. With update=true it also edits and retires.")
            .Describing(("update", "Whether a line may name a station that exists, and change it."));

        var station = api.MapGroup("/stations/{id}").WithTags("Stations").RequireAuthorization(Policies.Administer);
        station.MapPut("/id", (string id, RenameRequest request, ClaimsPrincipal actor, StationIdentity stations) => stations.RenameAsync(actor, id, request.Id))
            .WithSummary("Gives the station another id. Its data, results and key go with it.");
        station.MapDelete("", DeleteAsync).WithSummary("Deletes the station with all its data, for good.").Describing(("confirm", "The station's id again."));
        station.MapPost("/key", (string id, ClaimsPrincipal actor, StationRegistry stations) => stations.RotateKeyAsync(actor, id))
            .WithSummary("Issues a new upload key and shows it once. The old one stops working.");
        station.MapDelete("/key", (string id, ClaimsPrincipal actor, StationRegistry stations) => stations.RevokeKeyAsync(actor, id))
            .WithSummary("Revokes the upload key.");
        station.MapPut("/retirement", (string id, ClaimsPrincipal actor, StationRegistry stations) => stations.SetRetiredAsync(actor, id, true))
            .WithSummary("Retires the station. Its data stay, and it takes no more.");
        station.MapDelete("/retirement", (string id, ClaimsPrincipal actor, StationRegistry stations) => stations.SetRetiredAsync(actor, id, false))
            .WithSummary("Brings a retired station back.");
        station.MapPut("/silence", SetSilenceAsync).WithSummary("Sets how long the station may be silent before an alert. Null takes the network's setting.");
        station.MapPost("/sensor-swaps", LogSwapAsync).WithSummary("Logs a sensor swap, which starts a new calibration.");
        station.MapDelete("/sensor-swaps", RemoveSwapAsync).WithSummary("Removes a sensor swap that was logged by mistake.")
            .Describing(("time", "The swap's time, as it was logged."));

        var exclusions = api.MapGroup("/stations/{id}/exclusions").WithTags("Stations").RequireAuthorization(Policies.Maintain);
        exclusions.MapPost("", ExcludeAsync).WithSummary("Leaves a period out of calibrations and products.");
        exclusions.MapDelete("", IncludeAsync).WithSummary("Takes an excluded period back in. Give its ends as they were excluded.");
    }

    private static async Task<FileContentHttpResult> ExportAsync(NetworkDb db, CancellationToken cancellation)
    {
        var rows = await db.Stations.AsNoTracking().OrderBy(row => row.Id).ToListAsync(cancellation);
        return TypedResults.File(StationList.Write(rows.Select(row => (row.Document(), row.RetiredAt.HasValue))), "text/csv", "stations.csv");
    }

    private static Task<ImportReceipt> ImportAsync(HttpRequest request, ClaimsPrincipal actor, StationImport import, bool update = false) =>
        import.RunAsync(actor, request.Body, update, request.HttpContext.RequestAborted);

    private static async Task<NoContent> DeleteAsync(string id, string? confirm, ClaimsPrincipal actor, StationIdentity stations)
    {
        await stations.DeleteAsync(actor, id, confirm);
        return TypedResults.NoContent();
    }

    private static Task<StationReply> SetSilenceAsync(string id, SilenceRequest request, ClaimsPrincipal actor, StationRegistry stations) =>
        stations.SetSilenceAsync(actor, id, request.AfterMinutes);

    private static Task<StationReply> LogSwapAsync(string id, SwapRequest request, ClaimsPrincipal actor, StationRegistry stations) =>
        stations.EditAsync(actor, id, station => station.WithSwap(request.Time.UtcDateTime));

    private static Task<StationReply> RemoveSwapAsync(string id, DateTimeOffset time, ClaimsPrincipal actor, StationRegistry stations) =>
        stations.EditAsync(actor, id, station => station.WithoutSwap(time.UtcDateTime));

    private static Task<StationReply> ExcludeAsync(string id, ExclusionRequest request, ClaimsPrincipal actor, StationRegistry stations) =>
        stations.ExcludeAsync(actor, id, new(request.From.UtcDateTime, request.To.UtcDateTime, request.Reason));

    private static Task<StationReply> IncludeAsync(string id, DateTimeOffset from, DateTimeOffset to, ClaimsPrincipal actor, StationRegistry stations) =>
        stations.IncludeAsync(actor, id, from.UtcDateTime, to.UtcDateTime);

    /// <param name="Id">The new id.</param>
    internal sealed record RenameRequest(string Id);

    /// <param name="AfterMinutes">Null takes the network's setting.</param>
    internal sealed record SilenceRequest(int? AfterMinutes);

    /// <param name="Time">When the new sensor went in.</param>
    internal sealed record SwapRequest(DateTimeOffset Time);

    /// <param name="From">The period's start.</param>
    /// <param name="To">Its end, which is not part of it.</param>
    /// <param name="Reason">Why it is left out.</param>
    internal sealed record ExclusionRequest(DateTimeOffset From, DateTimeOffset To, string? Reason = null);
}
