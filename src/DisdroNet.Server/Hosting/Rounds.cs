using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Hosting;

/// <summary>A watch that goes round the stations that are due, for as long as the server runs.</summary>
/// <param name="failure">What the log says when a round fails.</param>
internal abstract partial class Rounds(ILogger log, string failure) : BackgroundService
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);

    // A busy network is visited less often, so that an upload and the result that follows it cost one review.
    private static readonly TimeSpan PausePerStation = TimeSpan.FromMilliseconds(50);

    /// <returns>How many stations were due.</returns>
    protected abstract Task<int> MakeRoundAsync(CancellationToken cancellation);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var pause = ShortestPause;
            try
            {
                pause += PausePerStation * await MakeRoundAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(Database.IsAway(error) ? LogLevel.Debug : LogLevel.Warning, error, failure);
                pause *= 5;
            }

            await Task.Delay(pause < LongestPause ? pause : LongestPause, stoppingToken);
        }
    }

    [LoggerMessage("{Failure}")]
    private partial void LogFailure(LogLevel level, Exception error, string failure);
}
