using DisdroNet.Server.Access;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Stations;

internal sealed class UploadKeys(NetworkDb db) : IUploadKeys
{
    public Task<string?> FindStationAsync(byte[] keyHash) =>
        db.Stations.Where(station => station.UploadKeyHash == keyHash).Select(station => station.Id).FirstOrDefaultAsync();
}
