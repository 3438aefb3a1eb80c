using System.Diagnostics;
using System.Threading.Channels;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Series;

/// <summary>Stores the routine uploads that come at about the same time in one transaction, since a commit costs more than a minute of rain.</summary>
internal sealed partial class GroupCommit
{
    /// <summary>The least time from one commit's start to the next. A station sends its series one after another, and three still take half a second.</summary>
    private static readonly TimeSpan Cadence = TimeSpan.FromMilliseconds(150);

    private readonly Channel<(Arrival Arrival, TaskCompletionSource<bool> IsStored)> waiting = Channel.CreateUnbounded<(Arrival, TaskCompletionSource<bool>)>();
    private readonly SeriesStore store;
    private readonly ILogger<GroupCommit> log;

    public GroupCommit(SeriesStore store, ILogger<GroupCommit> log)
    {
        (this.store, this.log) = (store, log);

        // No hosted service, which would stop while requests still wait for it.
        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(KeepCommittingAsync);
        }
    }

    /// <summary>The caller has the station's turn at the <see cref="UploadGate"/>, which also bounds how many wait here.</summary>
    /// <returns>False where the upload must be stored on its own, and so wait or fail on its own.</returns>
    public Task<bool> TryAddAsync(Arrival arrival)
    {
        var isStored = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        waiting.Writer.TryWrite((arrival, isStored));
        return isStored.Task;
    }

    private async Task KeepCommittingAsync()
    {
        var (loneStation, sinceLast) = (default(string), Stopwatch.StartNew());
        while (await waiting.Reader.WaitToReadAsync())
        {
            // A station that is alone in sending, as when it catches up, would wait for nobody.
            if (waiting.Reader.TryPeek(out var first) && first.Arrival.Upload.StationId != loneStation && Cadence - sinceLast.Elapsed is { Ticks: > 0 } rest)
            {
                await Task.Delay(rest);
            }

            sinceLast.Restart();
            List<(Arrival Arrival, TaskCompletionSource<bool> IsStored)> group = [];
            while (waiting.Reader.TryRead(out var next))
            {
                group.Add(next);
            }

            var stored = await StoreAsync(group.ConvertAll(entry => entry.Arrival));
            group.ForEach(entry => entry.IsStored.SetResult(stored.Exists(arrival => ReferenceEquals(arrival, entry.Arrival))));
            loneStation = group is [var only] ? only.Arrival.Upload.StationId : null;
        }
    }

    private async Task<List<Arrival>> StoreAsync(List<Arrival> arrivals)
    {
        try
        {
            return await store.TryAddTogetherAsync(arrivals);
        }
        catch (Exception error)
        {
            LogFailure(Database.IsAway(error) ? LogLevel.Debug : LogLevel.Warning, error);
            return [];
        }
    }

    [LoggerMessage("Uploads cannot be stored together, so each is tried alone.")]
    private partial void LogFailure(LogLevel level, Exception error);
}
