using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;

namespace DisdroNet.Server.Series;

internal static class UploadEndpoints
{
    private const int CopyBufferBytes = 64 << 10;

    public static void AddSeries(this IServiceCollection services) =>
        services.AddSingleton<SeriesStore>().AddSingleton<GroupCommit>().AddSingleton<SeriesLoader>()
            .AddSingleton<CopyCheck>().AddSingleton<UploadGate>().AddSingleton<Uploads>();

    public static void MapUploads(this IEndpointRouteBuilder api)
    {
        var station = api.MapGroup("/stations/{id}").WithTags("Uploads").RequireAuthorization(Policies.Upload).TakesDataFile()
            .Describing(("fileName", "The file's name, to know it by in the list of uploads."));
        foreach (var (series, _, body, _) in ServedSeries.All)
        {
            station.MapPost(
                    $"/{series.Name()}",
                    (string id, string? fileName, [AsParameters] ReadQuery query, HttpContext context, Uploads uploads, UploadGate gate) =>
                        UploadAsync(id, series, fileName, query, context, uploads, gate))
                .WithMetadata(body, new ChecksSenderAtCommit()).ProducesProblem(StatusCodes.Status400BadRequest)
                .WithSummary($"Stores a file of {series.Name()}, whole or not at all.")
                .WithDescription("The body is the file, in any format that the readers know, plain or gzipped. Sending it again is harmless.");
        }
    }

    private static async Task<UploadReceipt> UploadAsync(
        string id, SeriesKind series, string? fileName, ReadQuery query, HttpContext context, Uploads uploads, UploadGate gate)
    {
        if (context.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new RefusedException(StatusCodes.Status415UnsupportedMediaType, "Send the file itself as the body (curl --data-binary @FILE), not a form.");
        }

        using var room = await gate.EnterBodyAsync(id, context.Request);
        await using var file = new FileBufferingReadStream(context.Request.Body, UploadGate.LargestBodyInMemoryBytes);
        await file.CopyToAsync(Stream.Null, CopyBufferBytes, context.RequestAborted);
        file.Position = 0;
        return await uploads.ReadAndStoreAsync(context.User, id, new SentFile(series, file, fileName, query.ToOptions()), context.RequestAborted);
    }

    /// <summary>What a file may leave unsaid. Each defaults to what the station remembers.</summary>
    /// <param name="TimeZone">The zone of times that the file writes without one: America/Lima, UTC, or an offset such as -05:00.</param>
    /// <param name="DateOrder">dmy, mdy or ymd, where several fit.</param>
    /// <param name="Column">The column of the values, by its name or its number from 1.</param>
    /// <param name="Unit">The values' unit: mm, in or count for a gauge; m, km or 1/km for visibility or extinction.</param>
    /// <param name="TipDepthMm">The rain that one tip stands for.</param>
    /// <param name="WindColumn">For weather: the column of the mean wind, by its name or number, or none.</param>
    /// <param name="WindUnit">For weather: m/s, km/h, knots or mph.</param>
    /// <param name="TemperatureColumn">For weather: the column of the air's temperature, by its name or number, or none.</param>
    /// <param name="TemperatureUnit">For weather: C, F or K.</param>
    /// <param name="Where">In a table of several instruments, the rows to read, as in entity_id=sensor.rain.</param>
    internal sealed record ReadQuery(
        [FromQuery(Name = "timeZone")] string? TimeZone,
        [FromQuery(Name = "dateOrder")] string? DateOrder,
        [FromQuery(Name = "column")] string? Column,
        [FromQuery(Name = "unit")] string? Unit,
        [FromQuery(Name = "tipDepthMm")] double? TipDepthMm,
        [FromQuery(Name = "windColumn")] string? WindColumn,
        [FromQuery(Name = "windUnit")] string? WindUnit,
        [FromQuery(Name = "temperatureColumn")] string? TemperatureColumn,
        [FromQuery(Name = "temperatureUnit")] string? TemperatureUnit,
        [FromQuery(Name = "where")] string? Where)
    {
        public ReadOptions ToOptions() => new()
        {
            // A plus that was not escaped arrives as a space.
            TimeZone = TimeZone?.Replace(' ', '+'),
            DateOrder = DateOrder is null ? null
                : Enum.TryParse<DateOrder>(DateOrder, ignoreCase: true, out var order) && Enum.IsDefined(order) ? order
                : throw new BadInputException($"dateOrder is '{DateOrder}', but must be dmy, mdy or ymd."),
            Column = Column,
            Where = Where,
            Unit = Unit,
            TipDepthMm = TipDepthMm,
            WindColumn = WindColumn,
            WindUnit = WindUnit,
            TemperatureColumn = TemperatureColumn,
            TemperatureUnit = TemperatureUnit,
        };
    }
}
