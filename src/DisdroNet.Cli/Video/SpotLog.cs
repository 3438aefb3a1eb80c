using DisdroNet.Signals.Video;

namespace DisdroNet.Cli.Video;

/// <summary>Tells the user of each period without values, in one line.</summary>
/// <param name="isLive">A fault that lasts is then also told while it lasts.</param>
internal sealed class SpotLog(Action<string> write, bool isLive)
{
    private const int LastingSeconds = 10;

    private readonly Dictionary<SpotState, int> totals = [];
    private (SpotState State, DateTime From, DateTime To, int Seconds) current;

    /// <summary>Empty where every second was measured.</summary>
    public string Summary => string.Concat(totals.Select(total => $"; spot {Name(total.Key)} for {total.Value} s"));

    /// <param name="middle">Of the second.</param>
    public void Add(DateTime middle, SpotState state)
    {
        if (state != current.State)
        {
            Close();
            current = (state, middle.AddSeconds(-0.5), default, 0);
        }

        current = current with { To = middle.AddSeconds(0.5), Seconds = current.Seconds + 1 };
        if (isLive && state != SpotState.Measured && current.Seconds == LastingSeconds)
        {
            write($"The spot has been {Name(state)} since {current.From:s}Z.");
        }
    }

    public void Close()
    {
        if (current.State != SpotState.Measured)
        {
            write($"No values from {current.From:s}Z to {current.To:s}Z: the spot was {Name(current.State)}.");
            totals[current.State] = totals.GetValueOrDefault(current.State) + current.Seconds;
        }

        current = default;
    }

    private static string Name(SpotState state) => state == SpotState.Saturated ? "saturated" : "lost";
}
