using System.Text.Json.Nodes;
using DisdroNet.Core.Calibration;

namespace DisdroNet.Testing;

/// <summary>The amplitudes that a sensor really gives for drops of known sizes.</summary>
public sealed record TrueLaw(IReadOnlyList<(double Amplitude, double DiameterM)> Points)
{
    /// <summary>Reads the <c>truth.json</c> of a station folder.</summary>
    public static TrueLaw OfFolder(string folder) => new(
    [
        .. JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "truth.json")))!["curve"]!.AsArray()
            .Select(point => ((double)point!["amplitude"]!, (double)point["diameterMm"]! / 1000)),
    ]);

    /// <summary>The worst relative error in diameter.</summary>
    public double SizeError(CalibrationCurve curve) =>
        Points.Max(point => Math.Abs(curve.At(point.Amplitude).DiameterM / point.DiameterM - 1));

    /// <summary>The share of the points that lie inside the curve's band.</summary>
    public double ShareInBand(CalibrationCurve curve) =>
        Points.Average(point => curve.At(point.Amplitude).Admits(point.DiameterM) ? 1.0 : 0.0);
}
