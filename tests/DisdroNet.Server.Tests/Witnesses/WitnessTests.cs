using DisdroNet.Core.Series;

namespace DisdroNet.Server.Tests.Witnesses;

/// <summary>Steady rain of 27 mm/h, sent in batches of 100 s.</summary>
public sealed class WitnessTests(SharedServer shared)
{
    private const int SoundBatches = 4;

    private static readonly DateTime Start = new(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);

    [Fact]
    public async Task A_blocked_gauge_and_a_dead_bare_sensor_are_alerts_within_5_mm_and_until_they_record_again()
    {
        var (blocked, dead) = (await AddAsync(60, 0), await AddAsync(60, 0.002, hasGauge: false));
        RemoteStation[] sound = [await AddAsync(60, 0.004), await AddAsync(60, -0.003)];
        await RainAsync(0, SoundBatches, [blocked, dead, .. sound]);

        await Task.WhenAll(
            RainAsync(SoundBatches, 6, sound),
            RainAsync(SoundBatches, 6, [blocked], rain => rain with { Tips = default }),
            RainAsync(SoundBatches, 6, [dead], rain => new Observations { Peaks = rain.Peaks[^1..] }));

        var alert = Assert.Single(await blocked.AlertsWhenAsync("gauge-blocked", isOpen: true));
        await dead.AlertsWhenAsync("sensor-outage", isOpen: true);
        await dead.StatusWhenAsync(status => (string)status["attention"]! == "fault");
        Assert.Contains("'plain-", (string)alert["detail"]!, StringComparison.Ordinal);
        Assert.Empty((await blocked.Server.ReadAsync($"/alerts?state=all&station={sound[0].Id}")).Column("kind"));

        await RainAsync(SoundBatches + 6, 3, [blocked, dead, .. sound]);

        Assert.Single(await blocked.AlertsWhenAsync("gauge-blocked", isOpen: false));
        Assert.Single(await dead.AlertsWhenAsync("sensor-outage", isOpen: false));
    }

    [Fact]
    public async Task A_gauge_that_stops_in_a_neighbours_frost_is_not_accused()
    {
        var (frozen, neighbour) = (await AddAsync(61, 0), await AddAsync(61, 0.002));
        await neighbour.UploadAsync(new Observations { Weather = new[] { new WeatherSample(Start.AddMinutes(10), null, -1) } });
        await RainAsync(0, SoundBatches, [frozen, neighbour]);

        await RainAsync(SoundBatches, 6, [neighbour]);
        await RainAsync(SoundBatches, 6, [frozen], rain => rain with { Tips = default });

        Assert.Equal("[]", await Eventually.ReadAsync(
            () => shared.QueryAsync<string>("SELECT faults::text FROM witness_cases WHERE station_id = $1 AND judged_until > $2", frozen.Id, Start.AddSeconds(900)),
            faults => faults is not null));
    }

    private static Task RainAsync(int first, int batches, RemoteStation[] stations, Func<Observations, Observations>? fault = null) =>
        Task.WhenAll(stations.Select(async station =>
        {
            foreach (var from in Enumerable.Range(first, batches).Select(batch => Start.AddSeconds(100 * batch)))
            {
                var rain = new Observations
                {
                    Tips = Enumerable.Range(0, 3).Select(i => new Tip(from.AddSeconds(30 + 33 * i))).ToArray(),
                    Peaks = Enumerable.Range(0, 500).Select(i => new Peak(from.AddSeconds(0.2 * i), 0.01f + 0.001f * (i % 17))).ToArray(),
                };
                await station.UploadAsync(fault?.Invoke(rain) ?? rain);
            }
        }));

    private Task<RemoteStation> AddAsync(double longitude, double north, bool hasGauge = true) =>
        shared.AddStationAsync(Operating.Plain with { Latitude = 10 + north, Longitude = longitude, Gauge = hasGauge ? Operating.Plain.Gauge : null });
}
