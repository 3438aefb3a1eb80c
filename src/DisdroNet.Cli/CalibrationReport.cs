using DisdroNet.Core.Calibration;
using DisdroNet.Formats;

namespace DisdroNet.Cli;

/// <summary>A calibration result for a person to read.</summary>
internal static class CalibrationReport
{
    private static readonly double[] DiametersMm = [0.5, 1, 2, 3, 4];

    public static IEnumerable<string> Lines(string stationId, CalibrationResult result)
    {
        yield return $"{stationId}: {result.Verdict.Name()} ({result.Method.Name()})";
        if (result.Span is { } span)
        {
            yield return $"Data: {result.RainDepthM * 1e3:0.0} mm of rain, {span.From:u} to {span.To:u}";
        }

        if (result.Efficiency is var (efficiency, low, high))
        {
            yield return $"Extinction efficiency: {efficiency:0.00} ({low:0.00} to {high:0.00})";
        }

        if (result is { Curve: { } curve, Law: { } law })
        {
            yield return $"Nearest power law: a = {law.A:0.000e0} m³, gamma = {law.Gamma:0.0000}";
            yield return "";
            yield return "  amplitude   diameter   95% band";
            foreach (var point in DiametersMm.Select(diameter => curve.At(curve.AmplitudeOf(diameter / 1e3))))
            {
                yield return $"  {point.Amplitude,9:0.000e0}    {point.DiameterM * 1e3:0.00} mm   {point.LowM * 1e3:0.000} to {point.HighM * 1e3:0.000} mm";
            }
        }

        var remarks = result.Reasons.Concat(result.Flags.Select(flag => $"{flag.Kind.Name()}, {flag.Period.From:u} to {flag.Period.To:u}: {flag.Detail}"));
        foreach (var (index, remark) in remarks.Index())
        {
            yield return $"{(index == 0 ? Environment.NewLine : "")}- {remark}";
        }
    }
}
