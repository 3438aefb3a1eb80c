using System.Text.Json.Nodes;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Physical;

public class ReferenceStationTests
{
    [Theory]
    [InlineData("cordoba", 0.03)]
    [InlineData("binned-sensor", 0.04)]
    [InlineData("ideal", 0.05)]
    [InlineData("field-a", 0.05)]
    [InlineData("field-b", 0.05)]
    [InlineData("gauge-only", 0.05)]
    [InlineData("unknown-efficiency", 0.05)]
    [InlineData("momentum", 0.05)]
    [InlineData("bankhead", 0.15)]
    public void A_sound_station_gets_its_sizes_right_with_a_band_that_admits_them_and_no_flag(string name, double largestError)
    {
        var trial = Calibrate(name);

        Assert.InRange(trial.SizeError, 0, largestError);
        Assert.InRange(trial.Truth.ShareInBand(trial.Result.Curve!), 0.8, 1);
        Assert.Empty(trial.Result.Flags);
    }

    [Theory]
    [InlineData("gauge-blocked", FlagKind.GaugeBlocked)]
    [InlineData("sensor-outage", FlagKind.SensorOutage)]
    [InlineData("fog", FlagKind.Fog)]
    [InlineData("sensor-noise", FlagKind.SensorNoise)]
    [InlineData("gain-step", FlagKind.GainStep)]
    public void A_fault_is_flagged_over_its_span_and_spoils_no_size(string name, FlagKind kind)
    {
        var (trial, fault) = (Calibrate(name), FaultOf(name));
        var period = new Period((DateTime)fault["start"]!, (DateTime)(fault["end"] ?? fault["start"])!);

        Assert.Equal(kind, Assert.Single(trial.Result.Flags).Kind);
        Assert.True((trial with { Faults = [(kind, period)] }).FindsEveryFault);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Fact]
    public void A_clock_offset_is_measured_and_corrected()
    {
        var trial = Calibrate("clock-offset");

        Assert.Equal(FlagKind.ClockOffset, Assert.Single(trial.Result.Flags).Kind);
        Assert.Equal((double)FaultOf("clock-offset")["gaugeAheadS"]!, trial.Result.GaugeClockAhead.TotalSeconds, tolerance: 5);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Fact]
    public void A_wrong_efficiency_is_flagged_and_does_not_bend_the_law()
    {
        var trial = Calibrate("wrong-efficiency");

        Assert.Equal(FlagKind.ReferencesDisagree, Assert.Single(trial.Result.Flags).Kind);
        Assert.InRange(trial.SizeError, 0, 0.05);
    }

    [Theory]
    [InlineData("unknown-efficiency", 1.2)]
    [InlineData("wrong-efficiency", 1.1)]
    [InlineData("bankhead", 1)]
    public void The_efficiency_is_estimated(string name, double efficiency)
    {
        var estimate = Calibrate(name).Result.Efficiency!.Value;

        Assert.InRange(efficiency, estimate.Low, estimate.High);
        Assert.Equal(efficiency, estimate.Value, tolerance: 0.1);
    }

    [Fact]
    public void Instruments_that_disagree_get_a_band_that_admits_every_true_size()
    {
        var trial = Calibrate("bankhead");

        Assert.Equal(1, trial.Truth.ShareInBand(trial.Result.Curve!));
        Assert.InRange(trial.Result.BackgroundExtinctionPerM, 5e-5, 2e-4);
    }

    [Fact]
    public void Too_little_rain_is_not_called_calibrated()
    {
        var result = Calibrate("too-little-rain").Result;

        Assert.NotEqual(Verdict.Calibrated, result.Verdict);
        Assert.Contains(result.Reasons, reason => reason.Contains("of rain", StringComparison.Ordinal));
    }

    private static Trial Calibrate(string name)
    {
        var folder = ReferenceData.PathOrSkip($"stations/{name}");
        var data = StationFolder.Read(folder);
        return new Trial(Calibrator.Calibrate(data.Document.ToStation(), data.Observations, new CalibrationSettings()), TrueLaw.OfFolder(folder), []);
    }

    private static JsonNode FaultOf(string name) => JsonNode.Parse(File.ReadAllText(ReferenceData.PathOrSkip($"stations/{name}/truth.json")))!["fault"]!;
}
