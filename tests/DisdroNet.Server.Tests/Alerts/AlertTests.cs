using DisdroNet.Core.Simulation;
using static System.Net.Http.HttpMethod;

namespace DisdroNet.Server.Tests.Alerts;

public sealed class AlertTests(SharedServer shared)
{
    [Fact]
    public async Task A_silent_station_raises_an_alert_that_outlasts_its_acknowledgement_and_ends_with_an_upload()
    {
        var station = await shared.AddStationAsync();
        await station.FallSilentAsync();
        var raised = Assert.Single(await station.AlertsWhenAsync("silent", isOpen: true));

        (await station.Server.ChangeAsync(Put, $"/alerts/{raised["id"]}/acknowledgement")).EnsureSuccessStatusCode();

        Assert.Equal(["admin token"], (await station.Server.ReadAsync($"/alerts?station={station.Id}")).Column("acknowledgedBy"));
        await station.CallHomeAsync();
        Assert.Single(await station.AlertsWhenAsync("silent", isOpen: false));
    }

    [Fact]
    public async Task A_longer_allowance_or_retirement_ends_a_silence()
    {
        var (patient, retired) = (await shared.AddStationAsync(), await shared.AddStationAsync());
        await Task.WhenAll(patient.FallSilentAsync(), retired.FallSilentAsync());
        await Task.WhenAll(patient.AlertsWhenAsync("silent", isOpen: true), retired.AlertsWhenAsync("silent", isOpen: true));

        await patient.ChangeAsync(Put, "/silence", new { afterMinutes = 180 });
        await retired.ChangeAsync(Put, "/retirement");

        Assert.Single(await patient.AlertsWhenAsync("silent", isOpen: false));
        Assert.Single(await retired.AlertsWhenAsync("silent", isOpen: false));
    }

    [Fact]
    public async Task A_blocked_gauge_is_one_alert_through_many_results_until_later_rain_shows_it_clear()
    {
        var model = SimulatedRain.Storm.Model;
        var rain = SimulatedRain.Of(model with { Faults = [new GaugeBlockage(model.PeriodOfDepths(8e-3, 13e-3))] }, rainMm: 20);
        var (station, parts) = (await shared.AddStationAsync(rain.Settings), rain.InParts(20));
        foreach (var part in parts[..^2])
        {
            await station.UploadAsync(part);
        }

        foreach (var part in parts[^2..])
        {
            await station.AlertsWhenAsync("gauge-blocked", isOpen: true);
            await station.UploadAsync(part);
            await station.SettledCalibrationAsync();
        }

        var status = await station.StatusWhenAsync(status => (string)status["attention"]! == "fault");
        await station.UploadAsync(SimulatedRain.Of(model with { Start = model.Start.AddDays(30) }, rainMm: 10).Observations);

        Assert.Contains("gauge-blocked", status["openFlags"]!.AsArray().GetValues<string>());
        Assert.Single(await station.AlertsWhenAsync("gauge-blocked", isOpen: false));
        Assert.Contains((await station.SettledCalibrationAsync())["flags"]!.AsArray(), flag => (string)flag!["kind"]! == "gauge-blocked");
    }

    [Fact]
    public async Task A_job_that_keeps_failing_shows_until_it_works()
    {
        var placed = Operating.Plain with { Latitude = 45, Longitude = 7 };
        var lender = await shared.AddStationAsync(placed);
        var station = await shared.AddStationAsync(placed with { GaugeFrom = lender.Id });
        await shared.QueryAsync<int>("UPDATE stations SET settings = (settings::jsonb - 'latitude')::json WHERE id = $1", lender.Id);

        await station.CallHomeAsync();

        var status = await station.StatusWhenAsync(status => (string)status["attention"]! == "job-failing");
        Assert.Contains("need a latitude", (string)status["jobError"]!, StringComparison.Ordinal);
        await (await lender.SendAsync(Put, "", new StringContent((placed with { Id = lender.Id }).ToJson()))).JsonAsync();
        Assert.Single(await station.AlertsWhenAsync("job-failing", isOpen: false));
    }
}
