namespace DisdroNet.Cli;

/// <summary>
/// Shows how far long work has come, on standard error. A terminal gets one line that updates and is wiped on disposal.
/// A log gets a line now and then, ever more rarely, and none for quick work.
/// </summary>
internal sealed class Progress(string label, TextWriter output, bool isTerminal, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan TerminalStep = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan FirstLogStep = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestLogStep = TimeSpan.FromHours(1);

    private readonly long started = clock.GetTimestamp();
    private TimeSpan due = isTerminal ? TerminalStep : FirstLogStep;
    private int shownLength;

    public Progress(string label)
        : this(label, Console.Error, !Console.IsErrorRedirected, TimeProvider.System)
    {
    }

    /// <summary>Reports a place in a recording. Cheap enough to call for every block.</summary>
    /// <param name="total">Null for live input.</param>
    public void Report(TimeSpan done, TimeSpan? total)
    {
        if (IsDue())
        {
            Show(total is { Ticks: > 0 } length ? $"{Clock(done)} of {Clock(length)} ({Percent(done / length)})" : Clock(done));
        }
    }

    /// <summary>Reports the share of the work that is done, from 0 to 1.</summary>
    public void Report(double share)
    {
        if (IsDue())
        {
            Show(Percent(share));
        }
    }

    /// <summary>Writes a line that stays, such as a warning.</summary>
    public void Note(string text)
    {
        Wipe();
        output.WriteLine(text);
    }

    public void Dispose() => Wipe();

    private static string Percent(double share) => $"{(int)(100 * Math.Clamp(share, 0, 1))}%";

    private static string Clock(TimeSpan time) => $"{(long)time.TotalHours}:{time.Minutes:00}:{time.Seconds:00}";

    private bool IsDue()
    {
        var elapsed = clock.GetElapsedTime(started);
        if (elapsed < due)
        {
            return false;
        }

        due = elapsed + (isTerminal ? TerminalStep : elapsed < LongestLogStep ? elapsed : LongestLogStep);
        return true;
    }

    private void Show(string state)
    {
        var line = $"{label}: {state}";
        if (isTerminal)
        {
            output.Write($"\r{line.PadRight(shownLength)}");
            shownLength = Math.Max(shownLength, line.Length);
        }
        else
        {
            output.WriteLine(line);
        }
    }

    private void Wipe()
    {
        if (shownLength > 0)
        {
            output.Write($"\r{new string(' ', shownLength)}\r");
            shownLength = 0;
        }
    }
}
