using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Products;

internal static class ProductEndpoints
{
    private const string ZipType = "application/zip";

    public static string Limits { get; } =
        $"A station's span may have {ProductCalculator.MostSteps:N0} steps and {QueryLimits.MostDays:N0} days, and no day of it more than {QueryLimits.MostDrops:N0} drops.";

    public static string[] FileTypes { get; } = [Downloads.CsvType, ProductDownload.NetCdfType, ProductDownload.ParquetType];

    public static void MapProducts(this IEndpointRouteBuilder api)
    {
        var station = api.MapGroup("/stations/{id}").WithTags("Products").RequireAuthorization(Policies.Read).ProducesProblem(StatusCodes.Status400BadRequest);
        station.MapGet("/products", GetStepsAsync).Produces<ProductsDocument>(StatusCodes.Status200OK, "application/json", FileTypes)
            .WithSummary("N(D) and what follows from it, radar variables too, step by step, as json, csv, netcdf or parquet.")
            .WithDescription(Limits);
        station.MapGet("/events", GetEventsAsync).Produces<EventsDocument>(StatusCodes.Status200OK, "application/json", Downloads.CsvType)
            .WithSummary("Rain events with their totals, mean spectra, fits and Z-R relations, as json or csv.")
            .WithDescription($"With a radar's frequency, also R(Z), R(KDP), R(Z, ZDR) and the bias of the station's own radar. {Limits}");
        station.MapGet("/export", ExportAsync).Produces<Stream>(StatusCodes.Status200OK, ZipType)
            .WithSummary("The raw records, by default all of them, as a zipped station folder.");
    }

    /// <exception cref="BadInputException">The gap is out of range.</exception>
    public static EventRule RuleOf(double? gapS) =>
        gapS is { } seconds
            ? new EventRule { Gap = TimeSpan.FromSeconds(QueryLimits.Require(seconds, "eventGapS", 1, 30 * TimeSpan.SecondsPerDay)) }
            : new EventRule();

    /// <param name="id">The station's id.</param>
    private static async Task<IResult> GetStepsAsync(
        string id, [AsParameters] ProductQuery query, [AsParameters] StepOutput output, StationProducts source, CancellationToken cancellation)
    {
        var (format, shape) = (output.ChosenFormat(), output.Shaping(query));
        var plan = await source.PlanAsync(id, query, LatestRain.Day, cancellation) ?? throw NoDrops(id);
        return new ProductDownload($"{plan.Station.Id}-products", format, [plan], async body =>
            await ProductFile.WriteAsync(body, format, shape(await source.OpenAsync(plan, cancellation)), cancellation));
    }

    /// <param name="id">The station's id.</param>
    /// <param name="format">json (the default) or csv.</param>
    /// <param name="variables">Names with commas between them, such as P,Z,Dm,ND. The default is all.</param>
    /// <param name="eventGapS">This long without rain ends an event, from 1 s to 30 days. The default is an hour.</param>
    private static async Task<IResult> GetEventsAsync(
        string id, [AsParameters] ProductQuery query, string? format, string? variables, double? eventGapS, StationProducts source, CancellationToken cancellation)
    {
        var (chosen, rule) = (Downloads.ChoiceOf("format", format, ProductFormat.Json, ProductFormat.Csv), RuleOf(eventGapS));
        var shape = new StepOutput(format, variables, Points: null).Shaping(query);
        var plan = await source.PlanAsync(id, query, LatestRain.Month, cancellation) ?? throw NoDrops(id);
        return new ProductDownload($"{plan.Station.Id}-events", chosen, [plan], body =>
            ProductFile.WriteSummaryAsync(body, chosen, ProductSummary.Events, source.OpenAsync([plan], cancellation).Select(shape), asList: false, rule, cancellation));
    }

    /// <param name="id">The station's id.</param>
    /// <param name="from">The first records to include, in UTC unless it has an offset.</param>
    /// <param name="to">The end, which is not included.</param>
    private static async Task<IResult> ExportAsync(string id, DateTimeOffset? from, DateTimeOffset? to, RawExport export, CancellationToken cancellation)
    {
        var period = Api.PeriodOf(from, to);
        var folders = await export.PlanAsync(id, cancellation);
        return TypedResults.Stream(body => export.WriteAsync(body, folders, period, cancellation), ZipType, $"{id}.zip");
    }

    private static RefusedException NoDrops(string id) => RefusedException.NotFound($"Station '{id}' has counted no drops yet. Upload its peaks or spectra.");
}
