using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using Npgsql;

namespace DisdroNet.Server.Operations;

internal static class Health
{
    // A database that hangs is as good as away, and a probe has its own short patience.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/healthz").AllowAnonymous().WithTags("Operations");
        health.MapGet("", ServesAsync).WithSummary("Answers 200 while the server can serve, and 503 while its database is away.");
        health.MapGet("/live", () => "ok").WithSummary("Answers 200 while the process runs, whatever the database does.");
        health.MapGet("/ready", IsReadyAsync).WithSummary("Answers 200 while this node reaches the database and hears the other nodes.");
    }

    private static async Task<string> ServesAsync(NpgsqlDataSource database, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        try
        {
            await using var probe = database.CreateCommand("SELECT 1");
            await probe.ExecuteScalarAsync(patience.Token);
            return "ok";
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new RefusedException(StatusCodes.Status503ServiceUnavailable, "The database does not answer.");
        }
    }

    private static Task<string> IsReadyAsync(NpgsqlDataSource database, LiveEvents events, CancellationToken cancellation) => events.IsListening
        ? ServesAsync(database, cancellation)
        : throw new RefusedException(StatusCodes.Status503ServiceUnavailable, "This node does not hear the database's events.");
}
