using System.Security.Claims;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace DisdroNet.Server.Calibrations;

internal static class CalibrationEndpoints
{
    private const int MostHistoryPoints = 1000;

    public static void MapCalibrations(this IEndpointRouteBuilder api)
    {
        var read = api.MapGroup("/stations/{id}").WithTags("Calibrations").RequireAuthorization(Policies.Read)
            .Describing(
                ("calibrationId", "A kept result's id."),
                ("method", "physical, the default, or lane2014 for the paper's."),
                ("points", "The most results to give, spread evenly over the span."));
        read.MapGet("/calibration", GetCurrentAsync)
            .WithSummary("The result that holds now: the locked one, else the latest. With a method, that method's latest.");
        read.MapGet("/calibration/job", GetJobAsync).WithSummary("Whether the result is still to catch up with the data, and why not if it cannot.")
            .WithDescription("Asking brings the refit on at once.");
        read.MapGet("/calibrations", GetHistoryAsync).WithSummary("How the result has moved over time, thinned to a number of points.");
        read.MapGet("/calibrations/{calibrationId:long}", GetOneAsync).WithSummary("One kept result.");
        read.MapGet("/calibrations/{calibrationId:long}/plots", GetPlotsAsync).WithSummary("A result's error surfaces and moment comparisons.");

        var change = api.MapGroup("/stations/{id}").WithTags("Calibrations").RequireAuthorization(Policies.Administer)
            .Describing(("method", "physical, the default, or lane2014 for the paper's."));
        change.MapPost("/calibrations", CalibrateAsync).WithSummary("Calibrates the rain of a span now, and keeps the result.")
            .WithDescription($"Past {CalibrationInput.MostDropsInSpan:N0} drops it takes whole storms evenly over the span, and its reasons say so.");
        change.MapPut("/calibration/lock", LockAsync).WithSummary("Fixes a result, by default the latest, for the drops to come.")
            .Describing(
                ("calibrationId", "The kept result to lock. By default, the latest."),
                ("from", "The first drops that it holds for. By default, those after the last stored record."));
        change.MapDelete("/calibration/lock", UnlockAsync).WithSummary("Lets the calibration follow the rain again.");
    }

    private static async Task<CalibrationReply> GetCurrentAsync(string id, string? method, NetworkDb db, PaperResults paper, CancellationToken cancellation)
    {
        var station = await db.ReadStationAsync(id, cancellation);
        var reply = method is null ? await db.FindInForceAsync(station, cancellation)
            : MethodNamed(method) == CalibrationMethod.Lane2014 ? await paper.FindLatestAsync(id, cancellation)
            : await db.FindLatestReplyAsync(id, cancellation);
        return reply is null
            ? throw RefusedException.NotFound($"Station '{id}' has no calibration yet. The first follows its first upload.")
            : reply with { Locked = reply.Locked || (method is not null && reply.Id == (await db.FindLockedAsync(station, cancellation))?.Id) };
    }

    private static async Task<JobState> GetJobAsync(string id, NetworkDb db, CancellationToken cancellation)
    {
        await db.ReadStationAsync(id, cancellation);
        var request = await db.HurryRefitAsync(id, cancellation);
        return new JobState(request is not null, request?.Failures ?? 0, request?.LastError);
    }

    private static async Task<List<CalibrationReply>> GetHistoryAsync(
        string id, string? method, DateTimeOffset? from, DateTimeOffset? to, NetworkDb db, CancellationToken cancellation, int points = 100)
    {
        var locked = await db.FindLockedAsync(await db.ReadStationAsync(id, cancellation), cancellation);
        return points is < 1 or > MostHistoryPoints
            ? throw new BadInputException($"points is {points}, but must be from 1 to {MostHistoryPoints}.")
            : (await db.ReadHistoryAsync(id, MethodNamed(method), Api.PeriodOf(from, to), points, cancellation))
                .ConvertAll(reply => reply with { Locked = reply.Id == locked?.Id });
    }

    private static async Task<CalibrationReply> GetOneAsync(string id, long calibrationId, NetworkDb db, CancellationToken cancellation) =>
        await db.FindLockedAsync(await db.ReadStationAsync(id, cancellation), cancellation) is { } locked && locked.Id == calibrationId
            ? new(locked, isLocked: true)
            : new(await db.ReadCalibrationAsync(id, calibrationId, cancellation));

    private static Task<PlotData> GetPlotsAsync(string id, long calibrationId, CalibrationPlots plots, CancellationToken cancellation) =>
        plots.ReadAsync(id, calibrationId, cancellation);

    private static async Task<Created<CalibrationReply>> CalibrateAsync(
        string id, string? method, DateTimeOffset? from, DateTimeOffset? to, ClaimsPrincipal actor, CalibrationControl control, CancellationToken cancellation)
    {
        var reply = await control.CalibrateAsync(actor, id, Api.PeriodOf(from, to), MethodNamed(method), cancellation);
        return TypedResults.Created($"{Api.Prefix}/stations/{id}/calibrations/{reply.Id}", reply);
    }

    private static Task<CalibrationReply> LockAsync(
        string id, long? calibrationId, DateTimeOffset? from, ClaimsPrincipal actor, CalibrationControl control, CancellationToken cancellation) =>
        control.LockAsync(actor, id, calibrationId, Api.TimeOf(from), cancellation);

    private static async Task<NoContent> UnlockAsync(string id, ClaimsPrincipal actor, CalibrationControl control, CancellationToken cancellation)
    {
        await control.UnlockAsync(actor, id, cancellation);
        return TypedResults.NoContent();
    }

    private static CalibrationMethod MethodNamed(string? name) =>
        name is null ? CalibrationMethod.Physical
        : CalibrationNames.ParseMethod(name) ?? throw new BadInputException($"method is '{name}', but must be physical or lane2014.");

    /// <param name="Failures">How many jobs in a row have failed.</param>
    internal sealed record JobState(bool Pending, int Failures, string? LastError);
}
