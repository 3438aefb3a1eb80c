using DisdroNet.Server.Access;

namespace DisdroNet.Server.Lab;

internal static class LabEndpoints
{
    public static void MapLab(this IEndpointRouteBuilder api) =>
        api.MapGet("/lab", ([AsParameters] LabQuery query) => LabFigures.Of(query))
            .WithTags("Lab").RequireAuthorization(Policies.Read).ProducesProblem(StatusCodes.Status400BadRequest)
            .WithSummary("The numbers of the paper's Figures 3 and 6 to 11, for any rain and sensor.");
}
