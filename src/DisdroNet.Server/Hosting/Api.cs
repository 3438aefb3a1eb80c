using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;

namespace DisdroNet.Server.Hosting;

/// <summary>What all routes share: the JSON conventions and the OpenAPI description.</summary>
internal static class Api
{
    public const string Prefix = "/api/v1";

    private const string Bearer = "bearer";

    private static readonly DateTime Earliest = new(1900, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime Latest = new(2200, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static void AddApi(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(options => Configure(options.SerializerOptions));

        // Swashbuckle reads the controllers' options, though there are no controllers.
        services.Configure<Microsoft.AspNetCore.Mvc.JsonOptions>(options => Configure(options.JsonSerializerOptions));
        services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        services.AddProblemDetails().AddExceptionHandler<ProblemResponses>();
        services.AddEndpointsApiExplorer().AddSwaggerGen(swagger =>
        {
            swagger.SwaggerDoc("v1", new OpenApiInfo { Title = "DisdroNet", Version = "v1", Description = "Calibrates a network of disdrometers in natural rain." });
            swagger.SupportNonNullableReferenceTypes();
            swagger.AddSecurityDefinition(Bearer, new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = Bearer,
                Description = "A station's upload key, a user's token, or DISDRONET_ADMIN_TOKEN.",
            });
            swagger.AddSecurityRequirement(document => new() { [new OpenApiSecuritySchemeReference(Bearer, document)] = [] });
            swagger.OperationFilter<FileBody.Filter>();
            swagger.OperationFilter<ParameterNotes.Filter>();
            foreach (var comments in Directory.EnumerateFiles(AppContext.BaseDirectory, "*isdro*.xml"))
            {
                swagger.IncludeXmlComments(comments);
            }
        });
    }

    public static void UseApiDescription(this WebApplication app) => app.UseSwagger().UseSwaggerUI(ui =>
    {
        ui.SwaggerEndpoint("v1/swagger.json", "DisdroNet v1");
        ui.DocumentTitle = "DisdroNet API";
    });

    public static void Configure(JsonSerializerOptions options)
    {
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new UtcByDefault());
        options.RespectNullableAnnotations = true;
        options.RespectRequiredConstructorParameters = true;
    }

    /// <summary>Whether a program sent the request, and so wants a status code where a person would be sent to sign in.</summary>
    public static bool IsFromProgram(this HttpRequest request) =>
        request.Path.StartsWithSegments("/api") || request.Path.StartsWithSegments("/hubs") || request.Path.StartsWithSegments("/_blazor")
        || request.Path.StartsWithSegments("/metrics");

    /// <summary>A span from a query's optional ends.</summary>
    public static Core.Period PeriodOf(DateTimeOffset? from, DateTimeOffset? to)
    {
        var period = new Core.Period(TimeOf(from) ?? Core.Period.Always.From, TimeOf(to) ?? Core.Period.Always.To);
        return period.IsEmpty ? throw new Core.BadInputException("'from' must be earlier than 'to'.") : period;
    }

    /// <summary>A query's time, brought within reach of the years that a record can have, so that no arithmetic on it overflows.</summary>
    public static DateTime? TimeOf(DateTimeOffset? time) => time?.UtcDateTime is not { } utc ? null : utc < Earliest ? Earliest : utc > Latest ? Latest : utc;
}
