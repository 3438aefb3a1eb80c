using System.Security.Claims;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

internal static class StationEndpoints
{
    private const int LargestSettingsBytes = 1 << 20;

    private static readonly FileBody Settings = new(
        CsvExample: null, """{ "id": "roof", "sensor": { "areaCm2": 58 }, "gauge": { "tipDepthMm": 0.254 } }""", typeof(StationDocument));

    public static void AddStations(this IServiceCollection services)
    {
        services.AddSingleton<StationRegistry>().AddSingleton<StationIdentity>().AddSingleton<DripFiles>().AddSingleton<StationImport>();
        services.AddSingleton<UploadKeys>().AddSingleton<IUploadKeys>(provider => provider.GetRequiredService<UploadKeys>());
        services.AddSingleton<SilenceSettings>().ConfigureSwaggerGen(swagger => swagger.SchemaFilter<StationSchemas>());
    }

    public static void MapStations(this IEndpointRouteBuilder api)
    {
        var read = api.MapGroup("/stations").WithTags("Stations").RequireAuthorization(Policies.Read);
        read.MapGet("", ListAsync).WithSummary("Lists the stations.");
        read.MapGet("/{id}", GetAsync).WithSummary("A station's settings and the counts of its records.");

        var change = api.MapGroup("/stations").WithTags("Stations").RequireAuthorization(Policies.Administer)
            .WithMetadata(new RequestSizeLimitAttribute(LargestSettingsBytes), Settings);
        change.MapPost("", AddAsync).WithSummary("Adds a station, and shows its upload key once.");
        change.MapPut("/{id}", ReplaceAsync).WithSummary("Replaces a station's settings, and calibrates it again. Exclusions and sensor swaps stay unless they are given.");
    }

    private static async Task<List<StationReply>> ListAsync(NetworkDb db, CancellationToken cancellation) =>
        [.. (await db.Stations.AsNoTracking().OrderBy(station => station.Id).ToListAsync(cancellation)).Select(row => new StationReply(row))];

    private static async Task<StationReply> GetAsync(string id, NetworkDb db, CancellationToken cancellation) =>
        new(await db.ReadStationAsync(id, cancellation));

    private static async Task<Created<IssuedKey>> AddAsync(HttpRequest request, ClaimsPrincipal actor, StationRegistry stations, CancellationToken cancellation)
    {
        var (document, notes) = await ReadSettingsAsync(request, cancellation);
        var key = await stations.AddAsync(actor, document, cancellation);
        return TypedResults.Created($"{Api.Prefix}/stations/{key.Id}", key with { Notes = notes });
    }

    private static async Task<StationReply> ReplaceAsync(
        string id, HttpRequest request, ClaimsPrincipal actor, StationRegistry stations, CancellationToken cancellation)
    {
        var (document, notes) = await ReadSettingsAsync(request, cancellation);
        return await stations.EditAsync(actor, id, WithLogOf, cancellation) with { Notes = notes };

        // The station's own file knows nothing of what was logged on the server, and a forgotten swap would mix two sensors.
        StationDocument WithLogOf(StationDocument before) =>
            document with { Exclusions = document.Exclusions ?? before.Exclusions, SensorSwaps = document.SensorSwaps ?? before.SensorSwaps };
    }

    // Read by the same parser as a folder's station.json, so that both give the same errors.
    private static async Task<(StationDocument Settings, string[]? Notes)> ReadSettingsAsync(HttpRequest request, CancellationToken cancellation)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, cancellation);
        body.Position = 0;
        var settings = StationDocument.Parse(body, out var unknown);

        // What was read from this API may be sent back as it is.
        string[] notes = [.. unknown.Except(typeof(StationReply).GetProperties().Select(field => field.Name), StringComparer.OrdinalIgnoreCase)
            .Select(field => $"The field '{field}' means nothing, and was ignored. Check its spelling.")];
        return (settings, notes is [] ? null : notes);
    }
}
