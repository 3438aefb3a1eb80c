using DisdroNet.Core.Network;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Products;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Network;

internal static class NetworkEndpoints
{
    private const int DefaultMapNodes = 25;
    private const int MostMapNodes = 50;

    public static void MapNetwork(this IEndpointRouteBuilder api)
    {
        api.MapNetworkProducts();
        var network = api.MapGroup("/network").WithTags("Network").RequireAuthorization(Policies.Read).ProducesProblem(StatusCodes.Status400BadRequest)
            .Describing(
                ("format", "json, the default, or csv."),
                ("nodes", "The points along each side of the grid."),
                ("heightM", "The height above the stations; 500 by default. For several slices, repeat it."),
                ("bearingDeg", "The section's direction, clockwise from north. By default, along the storm's motion."),
                ("topM", "The height of the section's top. The default is 1,500."))
            .WithDescription(
                $"As json or csv. One query takes at most {NetworkLoader.MostStations} stations, "
                + $"with {NetworkLoader.MostSteps:N0} steps and {QueryLimits.MostDrops:N0} drops in all.");
        network.MapGet("/variability", GetVariabilityAsync).Gives<VariabilityReply>("The correlation of R, Dm and Z against distance, with its fitted decay.");
        network.MapGet("/rain-maps", GetRainMapsAsync).Gives<VolumeReply<MapGrid[]>>("The rain rate on the ground through the span, or at one time.");
        network.MapGet("/slices", GetSlicesAsync).Gives<VolumeReply<MapGrid[]>>("Reflectivity on a map at each heightM.");
        network.MapGet("/section", GetSectionAsync).Gives<VolumeReply<VerticalSection>>("Reflectivity in the upright plane through a point, along a bearing.");
        network.MapGet("/spectrum", GetSpectrumAsync).Gives<VolumeReply<PointSpectrum>>("N(D) at a point above the stations.");
    }

    private static void Gives<T>(this RouteHandlerBuilder route, string summary) =>
        route.Produces<T>(StatusCodes.Status200OK, "application/json", Downloads.CsvType).WithSummary(summary);

    private static async Task<IResult> GetVariabilityAsync([AsParameters] NetworkQuery query, [AsParameters] Call call)
    {
        var rain = await call.ReadAsync(query);
        var found = rain.Network.Variability();
        return call.Reply(
            Downloads.NameOf("variability", rain.Span.From, rain.Span.To),
            new VariabilityReply(rain.Basis, found.RainRate, found.MassWeightedDiameter, found.Reflectivity),
            NetworkCsv.Of(found));
    }

    private static async Task<IResult> GetRainMapsAsync([AsParameters] NetworkQuery query, [AsParameters] VolumeQuery air, int? nodes, [AsParameters] Call call)
    {
        var side = (int)QueryLimits.Require(nodes ?? DefaultMapNodes, "nodes", 2, MostMapNodes);
        var rain = await call.ReadAsync(query);
        var view = new VolumeView(rain, air);
        var maps = Array.ConvertAll(air.Time is null ? rain.FrameTimes() : [view.Time], time => view.RainMap(time, side));
        return call.Reply(Downloads.NameOf("rain-maps", maps[0].Time, maps[^1].Time), Volume(rain, view, maps), NetworkCsv.Of(maps, "rain_rate_mm_per_h", view.Air));
    }

    private static async Task<IResult> GetSlicesAsync(
        [AsParameters] NetworkQuery query, [AsParameters] VolumeQuery air, double[] heightM, int? nodes, [AsParameters] Call call)
    {
        var rain = await call.ReadAsync(query);
        var view = new VolumeView(rain, air);
        var slices = view.Slices(heightM, nodes);
        return call.Reply(Downloads.NameOf("slices", view.Time), Volume(rain, view, slices), NetworkCsv.Of(slices, "reflectivity_dbz", view.Air));
    }

    private static async Task<IResult> GetSectionAsync(
        [AsParameters] NetworkQuery query, [AsParameters] VolumeQuery air, double? bearingDeg, double? topM, int? nodes, [AsParameters] Call call)
    {
        var rain = await call.ReadAsync(query);
        var view = new VolumeView(rain, air);
        var section = view.Section(bearingDeg, topM, nodes);
        return call.Reply(Downloads.NameOf("section", view.Time), Volume(rain, view, section), NetworkCsv.Of(section, view.Air));
    }

    private static async Task<IResult> GetSpectrumAsync([AsParameters] NetworkQuery query, [AsParameters] VolumeQuery air, double? heightM, [AsParameters] Call call)
    {
        var rain = await call.ReadAsync(query);
        var view = new VolumeView(rain, air);
        var point = view.Spectrum(heightM);
        return call.Reply(Downloads.NameOf("spectrum", view.Time), Volume(rain, view, point), NetworkCsv.Of(point, view.Air));
    }

    private static VolumeReply<T> Volume<T>(NetworkRain rain, VolumeView view, T result) => new(rain.Basis, view.Air, result);

    /// <summary>How alike each pair of stations is in R, in Dm, and in Z as dBZ.</summary>
    internal sealed record VariabilityReply(NetworkBasis Basis, Correlogram RainRate, Correlogram MassWeightedDiameter, Correlogram Reflectivity);

    /// <summary>A view of the rain between and above the stations, with what it rests on.</summary>
    internal sealed record VolumeReply<T>(NetworkBasis Basis, VolumeAir Air, T Result);

    /// <summary>What every route here does before and after its own work.</summary>
    internal sealed record Call([FromQuery(Name = "format")] string? Format, HttpContext Http, [FromServices] NetworkLoader Loader)
    {
        public async Task<NetworkRain> ReadAsync(NetworkQuery query)
        {
            Downloads.FormatOf(Format, "json", "csv");
            return await Loader.ReadAsync(query, Http.RequestAborted)
                ?? throw RefusedException.NotFound("No station with a position has counted drops then. Give the stations their positions, and upload their peaks.");
        }

        public IResult Reply<T>(string name, T json, NetworkCsv table) => "csv".Equals(Format, StringComparison.OrdinalIgnoreCase)
            ? Downloads.Csv(name, body => Csv.WriteAsync(body, table.Header, table.Rows, Http.RequestAborted))
            : Downloads.Json(Http.Response, name, json);
    }
}
