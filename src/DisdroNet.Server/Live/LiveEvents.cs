using System.Text.Json;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Live;

/// <summary>Hears the events of every node through PostgreSQL's LISTEN, and passes them on within this one.</summary>
internal sealed partial class LiveEvents(NpgsqlDataSource database, IKeyManager keys, ILogger<LiveEvents> log) : BackgroundService
{
    public const string Channel = "disdronet";

    /// <summary>The notice that a backup has replaced everything.</summary>
    public const string Restored = "restored";

    private static readonly TimeSpan ReconnectPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(15);

    private readonly TaskCompletionSource firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool isListening;

    /// <summary>Raised on the listener's thread, so a handler must not block.</summary>
    public event Action<NetworkEvent>? Happened;

    public bool IsListening => isListening;

    /// <summary>For what a node remembers of the database, which may come back restored or as a standby that was behind.</summary>
    public T ClearedWhenMissed<T>(T cache, Action<T> clear)
    {
        Happened += happened =>
        {
            if (happened is EventsMissed)
            {
                clear(cache);
            }
        };
        return cache;
    }

    /// <summary>Holds the node's start until it listens, so that its first clients miss nothing.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await base.StartAsync(cancellationToken);
        await firstAttempt.Task.WaitAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await ListenAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                // The one place that reports an outage, and only once.
                if (firstAttempt.TrySetResult() || isListening)
                {
                    isListening = false;
                    LogDatabaseAway(error.Message);
                }

                // The pool's other connections are as dead as this one, and each would fail a request.
                database.Clear();
                await Task.Delay(ReconnectPause, stoppingToken);
            }
        }
    }

    private async Task ListenAsync(CancellationToken stopping)
    {
        await using var connection = await database.OpenConnectionAsync(stopping);
        connection.Notification += (_, notice) => Hear(notice.Payload);
        await using var listen = new NpgsqlCommand($"LISTEN {Channel}", connection);
        await listen.ExecuteNonQueryAsync(stopping);
        Raise(new EventsMissed());
        isListening = true;
        if (!firstAttempt.TrySetResult())
        {
            LogDatabaseBack();
        }

        while (true)
        {
            if (!await connection.WaitAsync(ProbeInterval, stopping))
            {
                // Silence may be a dead link. Listening twice is harmless, and fails if it is.
                await listen.ExecuteNonQueryAsync(stopping);
            }
        }
    }

    private void Hear(string payload)
    {
        if (payload == Restored)
        {
            Raise(new EventsMissed());

            // No key is this old, so nothing is revoked; but it is the one public way to have the key ring read again.
            keys.RevokeAllKeys(DateTimeOffset.UnixEpoch, "A backup was restored.");
            return;
        }

        try
        {
            Raise(JsonSerializer.Deserialize<NetworkEvent>(payload)!);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            LogUnknownEvent(error.Message);
        }
    }

    // One page's failure must not keep a revocation from the handlers after it.
    private void Raise(NetworkEvent happened)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(Happened))
        {
            try
            {
                handler(happened);
            }
            catch (Exception error)
            {
                LogHandlerFailure(error, happened);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The database is away, and uploads get 503 until it is back: {Reason}")]
    private partial void LogDatabaseAway(string reason);

    [LoggerMessage(LogLevel.Information, "The database is back.")]
    private partial void LogDatabaseBack();

    [LoggerMessage(LogLevel.Debug, "Ignored an event, perhaps from a newer node: {Reason}")]
    private partial void LogUnknownEvent(string reason);

    [LoggerMessage(LogLevel.Error, "A handler failed on {Event}.")]
    private partial void LogHandlerFailure(Exception error, NetworkEvent @event);
}

internal static class EventPublishing
{
    /// <summary>Inside a transaction, the event is heard when that commits, and never if it does not.</summary>
    public static Task PublishAsync(this NetworkDb db, NetworkEvent happened, CancellationToken cancellation = default) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_notify({LiveEvents.Channel}, {JsonSerializer.Serialize(happened)})", cancellation);

    /// <summary>The same for many events, in their order.</summary>
    public static SqlBatch Publish(this SqlBatch batch, IEnumerable<NetworkEvent> events)
    {
        batch.Query($"SELECT count(pg_notify({LiveEvents.Channel}, event)) FROM unnest({events.Select(happened => JsonSerializer.Serialize(happened)).ToArray()}) AS event", _ => 0);
        return batch;
    }

    /// <summary>Saves the tracked changes and publishes their event, both or neither. Commits the open transaction, if there is one.</summary>
    public static async Task SaveAndPublishAsync(this NetworkDb db, NetworkEvent happened, CancellationToken cancellation = default)
    {
        await using var transaction = db.Database.CurrentTransaction ?? await db.Database.BeginTransactionAsync(cancellation);
        await db.SaveChangesAsync(cancellation);
        await db.PublishAsync(happened, cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
