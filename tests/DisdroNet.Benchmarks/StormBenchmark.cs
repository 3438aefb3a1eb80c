using System.Globalization;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Testing;

namespace DisdroNet.Benchmarks;

/// <summary>What a pass through audio and video adds to the size error, against calibrating the same storm's true records.</summary>
internal sealed class StormBenchmark : IBenchmark
{
    public string Name => "recorded-storm";

    public string Description => "Size error of storms rendered to audio and video, then processed. Arguments: storms (3), minutes each (60).";

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        int Argument(int index, int otherwise) => index < arguments.Count ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : otherwise;

        Console.WriteLine("seed  rain mm  true records  recorded  band   extinction recorded/true");
        for (var seed = 1; seed <= Argument(0, 3); seed++)
        {
            using var scratch = new ScratchFolder();
            var storm = new RecordedStorm(seed, TimeSpan.FromMinutes(Argument(1, 60)));
            var recorded = StationFolder.Read(await storm.ProcessAsync(scratch));
            var direct = Calibrator.Calibrate(storm.Model.Station, storm.Truth, new CalibrationSettings());
            var chained = Calibrator.Calibrate(recorded.Document.ToStation(), recorded.Observations, new CalibrationSettings());

            double? ErrorOf(CalibrationResult result) => result.Curve is { } curve ? storm.Model.TrueLaw().SizeError(curve) : null;
            var scale = recorded.Observations.Extinction.ToArray().Average(sample => sample.Value)
                / storm.Truth.Extinction.ToArray().Average(sample => sample.Value);
            var rainMm = storm.Truth.Tips.Length * storm.Model.Station.Gauge!.TipDepthM * 1e3;
            var band = chained.Curve?.WidestHalfWidth;
            Console.WriteLine($"{seed,4}  {rainMm,7:F1}  {ErrorOf(direct),12:P1}  {ErrorOf(chained),8:P1}  {band,5:P0}  {scale:F3}");
        }
    }
}
