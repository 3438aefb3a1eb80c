namespace DisdroNet.Cli.Upload;

/// <summary>Waits that double with each failure, spread at random so that a network's stations do not all return at once.</summary>
internal sealed class BackOff
{
    private static readonly TimeSpan First = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestAsked = TimeSpan.FromDays(1);

    private TimeSpan ceiling = First;

    /// <param name="asked">The server's Retry-After. The wait is never shorter.</param>
    public TimeSpan Next(TimeSpan? asked)
    {
        var wait = ceiling * (0.5 + 0.5 * Random.Shared.NextDouble());
        ceiling = Min(2 * ceiling, Longest);
        return asked > wait ? Min(asked.Value, LongestAsked) : wait;
    }

    public void Reset() => ceiling = First;

    private static TimeSpan Min(TimeSpan left, TimeSpan right) => left < right ? left : right;
}
