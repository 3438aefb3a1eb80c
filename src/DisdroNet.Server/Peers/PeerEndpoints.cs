using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Dashboard.Layout;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Peers.Pages;

namespace DisdroNet.Server.Peers;

internal static class PeerEndpoints
{
    public static void AddPeers(this IServiceCollection services) => services.AddSingleton<AccuracySurvey>().AddSingleton<PeerDesk>().AddSingleton<SensorModels>()
        .AddPagePart<ScaleCard>(PageSlot.UnderAnswer);

    public static void MapPeers(this IEndpointRouteBuilder api)
    {
        var read = api.MapGroup("").WithTags("Peers and models").RequireAuthorization(Policies.Read);
        read.MapGet("/stations/{id}/peers/suggestion", SuggestAsync).WithSummary("The peers that would give the station the narrowest band.");
        read.MapGet("/network/accuracy", ReadAccuracyAsync).WithSummary("Each station's band, the band that it could reach, and where one more gauge would help most.");
        read.MapGet("/models", ListModelsAsync).WithSummary("Lists the sensor models.");
        read.MapGet("/models/members", ReadMembersAsync).WithSummary("The stations that have a model's sensor, each with its latest calibration.")
            .Describing(("model", "The model's name, in any letter case."));

        var change = api.MapGroup("").WithTags("Peers and models").RequireAuthorization(Policies.Administer);
        change.MapPost("/stations/{id}/peers/choice", ChooseAsync).WithSummary("Replaces the station's peers with the suggested ones, and calibrates it again.");
        change.MapPost("/network/peers/choice", ChooseForAllAsync).WithSummary("Gives the suggested peers to every station that has neither peers nor a reference.");
    }

    private static Task<PeerSuggestion> SuggestAsync(string id, PeerDesk desk, CancellationToken cancellation) => desk.SuggestAsync(id, cancellation);

    private static Task<PeerSuggestion> ChooseAsync(string id, ClaimsPrincipal actor, PeerDesk desk, CancellationToken cancellation) =>
        desk.ChooseAsync(actor, id, cancellation);

    private static Task<List<PeerSuggestion>> ChooseForAllAsync(ClaimsPrincipal actor, PeerDesk desk, CancellationToken cancellation) =>
        desk.ChooseForAllAsync(actor, cancellation);

    private static async Task<NetworkAccuracy> ReadAccuracyAsync(AccuracySurvey survey, QueryGate gate, CancellationToken cancellation)
    {
        using var place = await gate.Calibrations.EnterAsync(cancellation);
        return await survey.ReadAsync(cancellation);
    }

    private static Task<List<ModelCount>> ListModelsAsync(SensorModels models, CancellationToken cancellation) => models.ListAsync(cancellation);

    private static Task<Paged<ModelStation>> ReadMembersAsync(
        SensorModels models, string model, int page = 1, int pageSize = Paging.UsualSize, CancellationToken cancellation = default) =>
        models.ReadMembersAsync(model, page, pageSize, cancellation);
}
