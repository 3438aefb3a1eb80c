using DisdroNet.Formats;
using DisdroNet.Server.Access;
using Npgsql;

namespace DisdroNet.Server.Stations;

/// <summary>Finds a request's station by its key. Its settings come along, which spares each upload a query.</summary>
internal sealed class UploadKeys(NpgsqlDataSource database) : IUploadKeys
{
    private string? settings;

    /// <summary>Null unless the request showed a station's key.</summary>
    public StationDocument? SettingsOfSender() => settings is null ? null : StationDocument.Parse(settings);

    public async Task<string?> FindStationAsync(byte[] keyHash)
    {
        await using var query = database.CreateCommand("SELECT id, settings FROM stations WHERE upload_key_hash = $1");
        query.Parameters.Add(new NpgsqlParameter<byte[]> { TypedValue = keyHash });
        await using var row = await query.ExecuteReaderAsync();
        if (!await row.ReadAsync())
        {
            return null;
        }

        settings = row.GetString(1);
        return row.GetString(0);
    }
}
