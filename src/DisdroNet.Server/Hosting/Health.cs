using Npgsql;

namespace DisdroNet.Server.Hosting;

internal static class Health
{
    public static void MapHealth(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/healthz", CheckAsync).AllowAnonymous().WithTags("Operations").WithSummary("Answers 200 while the server can serve, and 503 while its database is away.");

    private static async Task<string> CheckAsync(NpgsqlDataSource database, CancellationToken cancellation)
    {
        await using var probe = database.CreateCommand("SELECT 1");
        await probe.ExecuteScalarAsync(cancellation);
        return "ok";
    }
}
