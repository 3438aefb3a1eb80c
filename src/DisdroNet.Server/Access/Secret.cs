using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace DisdroNet.Server.Access;

/// <summary>Upload keys and tokens. Each is shown once, and only its hash is kept.</summary>
internal static class Secret
{
    public const string UploadKeyPrefix = "dnk_";
    public const string TokenPrefix = "dnt_";

    public static string New(string prefix) => prefix + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    /// <summary>256 random bits cannot be guessed, so a slow, salted hash would add nothing.</summary>
    public static byte[] HashOf(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}
