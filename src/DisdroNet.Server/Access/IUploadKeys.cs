namespace DisdroNet.Server.Access;

/// <summary>Who holds an upload key, which only the stations know.</summary>
internal interface IUploadKeys
{
    /// <returns>Null where no station has this key now.</returns>
    Task<string?> FindStationAsync(byte[] keyHash, HttpContext context);
}
