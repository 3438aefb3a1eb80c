using System.Threading.RateLimiting;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Series;

/// <summary>
/// Where uploads wait, holding neither a thread nor a database connection. Large files have a lane of their own, and each station
/// has one upload under way at a time, so a backfill takes one place in that lane and leaves the rest of the node free.
/// </summary>
internal sealed class UploadGate(ServerLimits limits) : IDisposable
{
    /// <summary>A larger body waits on disk, so that many slow uploads hold little memory.</summary>
    public const int LargestBodyInMemoryBytes = 128 << 10;

    // More than one, so that a dead link does not hold up the station's next try.
    public const int BodiesOnDiskPerStation = 4;

    // Most of them wait in memory for a commit that they share.
    private const int SmallAtOnce = 128;

    // Well under the connection pool's size, which the dashboard and the jobs share.
    private const int SmallCommitsAtOnce = 6;
    private const int MostWaitingPerStation = 500;
    private const int MostWaitingPerLane = 2000;
    private const string Full = "The server has too many uploads waiting. Send it again shortly.";

    private readonly PartitionedRateLimiter<string> bodies = PerStation(BodiesOnDiskPerStation);
    private readonly PartitionedRateLimiter<string> stations = PerStation(1);
    private readonly Lane small = new(SmallAtOnce, MostWaitingPerLane, Full);
    private readonly Lane commits = new(SmallCommitsAtOnce + limits.LargeUploadsAtOnce, MostWaitingPerLane, Full);
    private readonly Lane large = new(limits.LargeUploadsAtOnce, MostWaitingPerLane, Full);

    /// <summary>Taken before a body is read, so that one key cannot fill the disk with files that wait.</summary>
    /// <returns>Null for a body that needs no disk.</returns>
    public async Task<IDisposable?> EnterBodyAsync(string id, HttpRequest request) =>
        request.ContentLength <= LargestBodyInMemoryBytes ? null : await EnterAsync(bodies, id, request.HttpContext.RequestAborted);

    /// <summary>Taken before a lane, never within one.</summary>
    public Task<IDisposable> EnterStationAsync(string id, CancellationToken cancellation) => EnterAsync(stations, id, cancellation);

    public Task<IDisposable> EnterLaneAsync(bool isLarge, CancellationToken cancellation) => (isLarge ? large : small).EnterAsync(cancellation);

    /// <summary>Taken within a lane, by an upload that needs a transaction of its own.</summary>
    public Task<IDisposable> EnterCommitAsync(CancellationToken cancellation) => commits.EnterAsync(cancellation);

    public void Dispose()
    {
        bodies.Dispose();
        stations.Dispose();
        small.Dispose();
        commits.Dispose();
        large.Dispose();
    }

    private static PartitionedRateLimiter<string> PerStation(int atOnce) => PartitionedRateLimiter.Create<string, string>(
        id => RateLimitPartition.GetConcurrencyLimiter(id, _ => new ConcurrencyLimiterOptions { PermitLimit = atOnce, QueueLimit = MostWaitingPerStation }));

    private static async Task<IDisposable> EnterAsync(PartitionedRateLimiter<string> queues, string id, CancellationToken cancellation) =>
        await queues.AcquireAsync(id, 1, cancellation) is { IsAcquired: true } turn
            ? turn
            : throw new RefusedException(StatusCodes.Status429TooManyRequests, $"{MostWaitingPerStation} uploads of this station are waiting. Send fewer at once.");
}
