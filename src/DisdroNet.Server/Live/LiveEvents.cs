using System.Text.Json;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Live;

/// <summary>Hears the events of every node through PostgreSQL's LISTEN, and passes them on within this one.</summary>
internal sealed partial class LiveEvents(NpgsqlDataSource database, ILogger<LiveEvents> log) : BackgroundService
{
    public const string Channel = "disdronet";

    private static readonly TimeSpan ReconnectPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(15);

    /// <summary>Raised on the listener's thread, so a handler must neither block nor throw.</summary>
    public event Action<NetworkEvent>? Happened;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await ListenAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsAway(error) || error is NpgsqlException)
            {
                LogDatabaseAway(error.Message);
                await Task.Delay(ReconnectPause, stoppingToken);
            }
        }
    }

    private async Task ListenAsync(CancellationToken stopping)
    {
        await using var connection = await database.OpenConnectionAsync(stopping);
        connection.Notification += (_, notice) => Raise(notice.Payload);
        await using var listen = new NpgsqlCommand($"LISTEN {Channel}", connection);
        await listen.ExecuteNonQueryAsync(stopping);
        Happened?.Invoke(new EventsMissed());
        while (true)
        {
            if (!await connection.WaitAsync(ProbeInterval, stopping))
            {
                // Silence may be a dead link. Listening twice is harmless, and fails if it is.
                await listen.ExecuteNonQueryAsync(stopping);
            }
        }
    }

    private void Raise(string payload)
    {
        try
        {
            Happened?.Invoke(JsonSerializer.Deserialize<NetworkEvent>(payload)!);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            LogUnknownEvent(error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Live updates wait for the database: {Reason}")]
    private partial void LogDatabaseAway(string reason);

    [LoggerMessage(LogLevel.Debug, "Ignored an event, perhaps from a newer node: {Reason}")]
    private partial void LogUnknownEvent(string reason);
}

internal static class EventPublishing
{
    /// <summary>Inside a transaction, the event is heard when that commits, and never if it does not.</summary>
    public static Task PublishAsync(this NetworkDb db, NetworkEvent happened, CancellationToken cancellation = default) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_notify({LiveEvents.Channel}, {JsonSerializer.Serialize(happened)})", cancellation);

    /// <summary>Saves the tracked changes and publishes their event, both or neither. Commits the open transaction, if there is one.</summary>
    public static async Task SaveAndPublishAsync(this NetworkDb db, NetworkEvent happened, CancellationToken cancellation = default)
    {
        await using var transaction = db.Database.CurrentTransaction ?? await db.Database.BeginTransactionAsync(cancellation);
        await db.SaveChangesAsync(cancellation);
        await db.PublishAsync(happened, cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
