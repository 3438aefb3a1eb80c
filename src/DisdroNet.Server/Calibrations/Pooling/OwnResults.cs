using DisdroNet.Core.Calibration;
using Microsoft.Extensions.Caching.Memory;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>
/// The last results that stations got from their own references, by fingerprint, so that a peer's is worked out once for all who lean on it.
/// They are not kept in the database: they are no station's answer, and a job must not wait for another station's turn.
/// </summary>
internal sealed class OwnResults : IDisposable
{
    // Each takes some 10 kB.
    private const int Kept = 2000;

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = Kept, CompactionPercentage = 0.25 });

    public CalibrationResult? Find(byte[] fingerprint) => cache.Get<CalibrationResult>(Convert.ToHexString(fingerprint));

    public CalibrationResult Keep(byte[] fingerprint, CalibrationResult result) =>
        cache.Set(Convert.ToHexString(fingerprint), result, new MemoryCacheEntryOptions { Size = 1 });

    public void Dispose() => cache.Dispose();
}
