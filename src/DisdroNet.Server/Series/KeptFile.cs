using System.ComponentModel.DataAnnotations.Schema;
using System.IO.Compression;
using System.Security.Cryptography;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

/// <summary>A file as it was sent, gzipped. Uploads of the same bytes share one.</summary>
[Table("kept_files")]
[PrimaryKey(nameof(StationId), nameof(Hash))]
internal sealed class KeptFile
{
    public required string StationId { get; init; }

    /// <summary>The SHA-256 of the file as it was sent.</summary>
    public required byte[] Hash { get; init; }

    public required byte[] Data { get; init; }

    /// <param name="file">It must be able to seek.</param>
    public static async Task<KeptFile> PackAsync(string stationId, Stream file, CancellationToken cancellation)
    {
        using var packed = new MemoryStream();
        await using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            file.Position = 0;
            await file.CopyToAsync(gzip, cancellation);
        }

        file.Position = 0;
        return new KeptFile { StationId = stationId, Hash = await SHA256.HashDataAsync(file, cancellation), Data = packed.ToArray() };
    }

    public Stream Open() => new GZipStream(new MemoryStream(Data), CompressionMode.Decompress);

    public Task SaveAsync(NetworkDb db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"INSERT INTO kept_files (station_id, hash, data) VALUES ({StationId}, {Hash}, {Data}) ON CONFLICT DO NOTHING", cancellation);
}
