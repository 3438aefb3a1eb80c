using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;

namespace DisdroNet.Server.Operations.Backups;

/// <summary>A backup whose checksums have been found right.</summary>
internal sealed class BackupFile(ZipArchive zip, BackupManifest manifest) : IDisposable
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerOptions.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public BackupManifest Manifest => manifest;

    public static async Task<BackupFile> OpenAsync(string path)
    {
        ZipArchive? zip = null;
        try
        {
            zip = await ZipFile.OpenReadAsync(path);
            await using var json = Open(zip, BackupManifest.EntryName);
            var manifest = await JsonSerializer.DeserializeAsync<BackupManifest>(json, Strict) ?? throw new InvalidDataException("The manifest is empty.");
            foreach (var table in manifest.Tables)
            {
                await using var rows = Open(zip, table.EntryName());
                if (Convert.ToHexStringLower(await SHA256.HashDataAsync(rows)) != table.Sha256)
                {
                    throw new InvalidDataException($"The table {table.Name} does not have its checksum.");
                }
            }

            return new BackupFile(zip, manifest);
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            zip?.Dispose();
            throw new StartupException($"{path} is damaged, or is no backup of DisdroNet's. {error.Message}", error);
        }
    }

    public Stream RowsOf(BackupTable table) => Open(zip, table.EntryName());

    public void Dispose() => zip.Dispose();

    private static Stream Open(ZipArchive zip, string name) => zip.GetEntry(name)?.Open() ?? throw new InvalidDataException($"It holds no {name}.");
}
