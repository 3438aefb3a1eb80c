namespace DisdroNet.Testing;

/// <summary>Waits for what another process does in its own time.</summary>
public static class Eventually
{
    /// <summary>Only a hang should reach this, even on a busy machine. On an overloaded one, set DISDRONET_PATIENCE_S.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(int.TryParse(Environment.GetEnvironmentVariable("DISDRONET_PATIENCE_S"), out var seconds) ? seconds : 120);

    /// <returns>The first reading that satisfies the condition.</returns>
    public static async Task<T> ReadAsync<T>(Func<Task<T>> read, Func<T, bool> condition)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (true)
        {
            var reading = await read();
            if (condition(reading))
            {
                return reading;
            }

            if (patience.IsCancellationRequested)
            {
                throw new TimeoutException($"Still not as expected after {Patience}: {reading}");
            }

            await Task.Delay(100);
        }
    }
}
