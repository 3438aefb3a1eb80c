using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Server.Stations;

namespace DisdroNet.Server.Tests.Calibrations;

/// <summary>These look at the result from behind the API, since asking for it brings on the refit.</summary>
public sealed class RefitTests(SharedServer shared, Browser browser)
{
    private static readonly SimulatedRain Rain = SimulatedRain.Storm;
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Fact]
    public async Task A_little_rain_waits_and_is_stated_until_someone_asks_and_the_result_is_then_the_command_line_s()
    {
        using var scratch = new ScratchFolder();
        var (station, before, batch) = await StartAsync();
        await station.UploadAsync(batch);
        Assert.InRange(await WaitLeftAsync(station), TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(4.5));

        var stale = await station.GetAsync("/calibration");
        var fresh = await station.SettledCalibrationAsync();

        Assert.Equal((before, batch.Peaks.Length), ((long)stale["id"]!, (int)stale["unused"]!["drops"]!));
        Assert.Equal(0.254 * batch.Tips.Length, (double)stale["unused"]!["gaugeMm"]!, 1e-6);
        Assert.Null(fresh["unused"]);
        var sent = Rain with { Observations = Rain.Observations.Within(Period.Always with { To = batch.Span!.Value.To }) };
        Assert.Equal(await Results.OfCommandLineAsync(sent.WriteFolder(scratch)), fresh.Science());
    }

    [Fact]
    public async Task An_open_page_brings_on_the_refit()
    {
        var (station, before, batch) = await StartAsync();
        await using var visit = await browser.VisitAsync(station.Server);
        await visit.SignInAsync($"/stations/{station.Id}/data");

        await station.UploadAsync(batch);

        await RefittedAsync(station, before);
    }

    [Fact]
    public async Task Five_minutes_of_data_bring_on_a_refit_however_little_rain_they_hold()
    {
        var (station, before, batch) = await StartAsync();

        await station.UploadAsync(new Observations { Extinction = new[] { new Sample(batch.Span!.Value.From.AddMinutes(5), 0) } });

        await RefittedAsync(station, before);
    }

    [Fact]
    public async Task Batches_that_add_up_to_much_rain_bring_on_a_refit_before_the_station_s_turn()
    {
        var (station, before, batch) = await StartAsync();
        var (from, peaks) = (batch.Span!.Value.From, (int)await station.CountAsync("peaks"));
        Observations Tenth(int part) =>
            new() { Peaks = Enumerable.Range(0, peaks / 10).Select(index => new Peak(from.AddSeconds(part).AddMicroseconds(7 * index), 0.001f)).ToArray() };

        await station.UploadAsync(Tenth(0));
        Assert.True(await WaitLeftAsync(station) > TimeSpan.FromMinutes(1));
        await station.UploadAsync(Tenth(1));

        await RefittedAsync(station, before);
    }

    [Fact]
    public async Task Data_that_change_nothing_in_a_result_store_no_new_one()
    {
        var (station, before, _) = await StartAsync();

        await station.UploadAsync("weather", $"time,temperature_c\n{Rain.Model.Start.AddHours(-2):O},15\n");

        Assert.Equal(before, (long)(await station.SettledCalibrationAsync())["id"]!);
    }

    [Fact]
    public void The_turns_of_a_network_are_spread_over_five_minutes()
    {
        var turns = Enumerable.Range(0, 5).Select(minute => Enumerable.Range(0, 1000).Count(number =>
            Refits.UrgencyOfBatch($"roof-{number}", Rain.Model.Start.AddMinutes(minute), Rain.Model.Start.AddMinutes(minute + 1)) == Urgency.Soon)).ToList();

        Assert.Equal(1000, turns.Sum());
        Assert.All(turns, stations => Assert.InRange(stations, 150, 250));
    }

    /// <returns>A station with most of the storm, its result, and the next half minute, in which it has no turn.</returns>
    private async Task<(RemoteStation Station, long CalibrationId, Observations Batch)> StartAsync()
    {
        var station = await shared.AddStationAsync(Rain.Settings);
        var cut = Rain.Observations.Tips[^20..].ToArray().Select(tip => tip.Time.Floor(Second) - Second)
            .First(time => Refits.UrgencyOfBatch(station.Id, time - 20 * Second, time + 30 * Second) == Urgency.CanWait);
        await station.UploadAsync(Rain.Observations.Within(Period.Always with { To = cut }));
        return (station, (long)(await station.SettledCalibrationAsync())["id"]!, Rain.Observations.Within(new Period(cut, cut + 30 * Second)));
    }

    private Task<TimeSpan> WaitLeftAsync(RemoteStation station) =>
        shared.QueryAsync<TimeSpan>("SELECT due_at - now() FROM pending_calibrations WHERE station_id = $1", station.Id);

    private async Task RefittedAsync(RemoteStation station, long before)
    {
        await Eventually.ReadAsync(
            () => shared.QueryAsync<long>("SELECT calibration_id FROM current_calibrations WHERE station_id = $1", station.Id), latest => latest != before);
    }
}
