using System.Collections.Concurrent;
using DisdroNet.Core.Series;

namespace DisdroNet.Server.Tests.Support;

/// <summary>Stations that upload one batch after another, and send a batch again only until it is acknowledged.</summary>
internal sealed class SteadyUploads : IAsyncDisposable
{
    private const int PeaksPerBatch = 200;

    private static readonly DateTime Start = new(2025, 6, 30, 23, 50, 0, DateTimeKind.Utc);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, int> acknowledged = [];
    private readonly ConcurrentQueue<string> surprises = [];
    private readonly CancellationTokenSource patience = new(4 * Eventually.Patience);
    private readonly IReadOnlyList<RemoteStation> stations;
    private readonly Task running;
    private volatile bool isStopping;
    private int refusals;

    /// <param name="nodes">Each attempt goes to the next of these, as behind a proxy.</param>
    public SteadyUploads(IReadOnlyList<RemoteStation> stations, params ServerProcess[] nodes)
    {
        this.stations = stations;
        running = Task.WhenAll(stations.Select(station => Task.Run(() => UploadAsync(station, nodes))));
    }

    /// <summary>Random amplitudes, which PostgreSQL cannot compress.</summary>
    public static byte[] PeaksCsv(DateTime from, int count)
    {
        var random = new Random(from.GetHashCode());
        Peak[] peaks = [.. Enumerable.Range(0, count).Select(i => new Peak(from.AddMilliseconds(50L * i), random.Next(100, 50_000) / 1e6f))];
        return RemoteStation.CsvOf(SeriesKind.Peaks, new Observations { Peaks = peaks });
    }

    /// <summary>Waits until every station has had some more batches acknowledged.</summary>
    public Task ProgressAsync()
    {
        var before = new Dictionary<string, int>(acknowledged);
        return Eventually.ReadAsync(
            () => Task.FromResult(stations.Min(station => acknowledged.GetValueOrDefault(station.Id) - before.GetValueOrDefault(station.Id))), more => more >= 3);
    }

    /// <summary>Waits for some more answers of 503.</summary>
    public Task RefusalsAsync()
    {
        var before = refusals;
        return Eventually.ReadAsync(() => Task.FromResult(refusals - before), more => more >= 3 * stations.Count);
    }

    /// <summary>Stops, and asserts that the counts, the blocks and the tallies each hold every acknowledged record once.</summary>
    public async Task AssertNothingLostOrDoubledAsync(ServerProcess server, string connectionString)
    {
        isStopping = true;
        await running;
        Assert.True(surprises.IsEmpty, $"{surprises.FirstOrDefault()}\n{stations[0].Server.Output}");
        foreach (var station in stations)
        {
            long sent = PeaksPerBatch * acknowledged[station.Id];
            Assert.Equal(sent, await (station with { Server = server }).CountAsync("peaks"));
            Assert.Equal(sent, await Sql.QueryAsync<long>(connectionString, "SELECT sum(length(data) / 8) FROM blocks WHERE station_id = $1 AND series = 1", station.Id));
            Assert.Equal(sent, await Sql.QueryAsync<long>(connectionString, "SELECT sum(drops)::bigint FROM hourly_tallies WHERE station_id = $1", station.Id));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await patience.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        patience.Dispose();
    }

    private async Task UploadAsync(RemoteStation station, ServerProcess[] nodes)
    {
        for (var (batch, attempt) = (0, 0); !isStopping; acknowledged[station.Id] = ++batch)
        {
            var body = PeaksCsv(Start.AddMinutes(batch), PeaksPerBatch);
            do
            {
                await Task.Delay(Pause, patience.Token);
            }
            while (!await TrySendAsync(station with { Server = nodes[attempt++ % nodes.Length] }, body));
        }
    }

    private async Task<bool> TrySendAsync(RemoteStation station, byte[] body)
    {
        try
        {
            using var reply = await station.PostAsync("peaks", new ByteArrayContent(body));
            if (reply is { StatusCode: HttpStatusCode.ServiceUnavailable, Headers.RetryAfter.Delta: not null })
            {
                Interlocked.Increment(ref refusals);
            }
            else if (!reply.IsSuccessStatusCode)
            {
                surprises.Enqueue($"{reply.StatusCode}: {await reply.Content.ReadAsStringAsync()}");
            }

            return reply.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException)
        {
            return false;
        }
    }
}
