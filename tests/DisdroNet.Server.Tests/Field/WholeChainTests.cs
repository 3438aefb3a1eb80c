using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Field;

public sealed class WholeChainTests(SharedServer shared)
{
    [Fact]
    public async Task A_storm_that_is_recorded_processed_and_uploaded_is_calibrated_within_five_per_cent()
    {
        using var scratch = new ScratchFolder();
        var storm = new RecordedStorm(seed: 1, TimeSpan.FromMinutes(30));
        var folder = await storm.ProcessAsync(scratch);
        var station = await shared.AddStationAsync(StationFolder.ReadDocument(folder));

        (await new FieldUploader(station, folder, scratch.PathOf("spool")).SendOnceAsync()).EnsureSuccess();

        var result = CalibrationDocument.Parse((await station.SettledCalibrationAsync()).ToJsonString()).ToResult();
        Assert.NotNull(result.Curve);
        var error = storm.Model.TrueLaw().SizeError(result.Curve);
        TestContext.Current.TestOutputHelper!.WriteLine($"Size error {error:P1}");
        Assert.InRange(error, 0, 0.05);
    }
}
