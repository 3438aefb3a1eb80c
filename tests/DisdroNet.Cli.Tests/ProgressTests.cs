using Microsoft.Extensions.Time.Testing;

namespace DisdroNet.Cli.Tests;

public sealed class ProgressTests
{
    [Fact]
    public void A_log_gets_nothing_for_quick_work_and_few_lines_for_long_work()
    {
        Assert.Empty(Shown(seconds: 4, isTerminal: false));
        Assert.InRange(Shown(seconds: 3600, isTerminal: false).Count(letter => letter == '\n'), 5, 12);
    }

    [Fact]
    public void A_terminal_gets_one_line_that_is_wiped_at_the_end() =>
        Assert.Matches(@"^\rwork: 0:00:01 of 0:00:02 \(50%\)\rwork: 0:00:02 of 0:00:02 \(100%\)\r +\r$", Shown(seconds: 2, isTerminal: true));

    private static string Shown(int seconds, bool isTerminal)
    {
        var clock = new FakeTimeProvider();
        using var output = new StringWriter();
        using (var progress = new Progress("work", output, isTerminal, clock))
        {
            for (var second = 1; second <= seconds; second++)
            {
                clock.Advance(TimeSpan.FromSeconds(1));
                progress.Report(TimeSpan.FromSeconds(second), TimeSpan.FromSeconds(seconds));
            }
        }

        return output.ToString();
    }
}
