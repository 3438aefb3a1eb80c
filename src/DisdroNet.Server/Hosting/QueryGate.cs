namespace DisdroNet.Server.Hosting;

/// <summary>Bounds the records that readers have in memory at once. Calibrations have a lane of their own, so a long download holds up no station's page.</summary>
internal sealed class QueryGate(ServerLimits limits) : IDisposable
{
    public const int MostWaiting = 100;

    private const string Full = "The server has too many queries waiting. Ask again shortly.";

    public Lane Products { get; } = new(limits.QueriesAtOnce, MostWaiting, Full);

    public Lane Calibrations { get; } = new(limits.QueriesAtOnce, MostWaiting, Full);

    /// <summary>Each holds its file's buffers for as long as its client takes. It enters <see cref="Products"/> anew for every day that it reads.</summary>
    public Lane LongDownloads { get; } = new(2 * limits.QueriesAtOnce, MostWaiting, Full);

    public void Dispose()
    {
        LongDownloads.Dispose();
        Products.Dispose();
        Calibrations.Dispose();
    }
}
