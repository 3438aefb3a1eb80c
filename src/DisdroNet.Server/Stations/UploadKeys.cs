using System.Collections.Concurrent;
using System.Security.Cryptography;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Live;
using Npgsql;

namespace DisdroNet.Server.Stations;

/// <summary>A station's key and settings as they were last read. They may have changed since.</summary>
internal sealed record KnownSender(byte[] KeyHash, string SettingsJson, StationDocument Settings);

/// <summary>Marks the routes that check a <see cref="KnownSender"/> against the station's row before they commit.</summary>
internal sealed class ChecksSenderAtCommit;

/// <summary>Finds a request's station by its key. It remembers the stations that upload, which spares each upload a query.</summary>
internal sealed class UploadKeys : IUploadKeys
{
    private readonly ConcurrentDictionary<string, KnownSender> senders;
    private readonly NpgsqlDataSource database;

    public UploadKeys(NpgsqlDataSource database, LiveEvents events)
    {
        (this.database, senders) = (database, events.ClearedWhenMissed(new ConcurrentDictionary<string, KnownSender>(), known => known.Clear()));
        events.Happened += happened =>
        {
            if (happened is StationChanged changed)
            {
                Forget(changed.StationId);
            }
        };
    }

    public KnownSender? Recall(string stationId) => senders.GetValueOrDefault(stationId);

    public void Forget(string stationId) => senders.TryRemove(stationId, out _);

    public async Task<string?> FindStationAsync(byte[] keyHash, HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<ChecksSenderAtCommit>() is not null && context.GetRouteValue("id") is string named
            && Recall(named) is { } known && CryptographicOperations.FixedTimeEquals(known.KeyHash, keyHash))
        {
            return named;
        }

        await using var query = database.CreateCommand("SELECT id, settings FROM stations WHERE upload_key_hash = $1");
        query.Parameters.Add(new NpgsqlParameter<byte[]> { TypedValue = keyHash });
        await using var row = await query.ExecuteReaderAsync();
        if (!await row.ReadAsync())
        {
            return null;
        }

        var (id, settings) = (row.GetString(0), row.GetString(1));
        senders[id] = new KnownSender(keyHash, settings, StationDocument.Parse(settings));
        return id;
    }
}
