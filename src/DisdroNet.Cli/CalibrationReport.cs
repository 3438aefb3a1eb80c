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

        if (result.Curve is not null && result.Sources.Any(source => source is not { Path: [], Share: 1 }))
        {
            yield return $"Scale from: {ScaleOf(result)}";
        }

        foreach (var peer in result.Peers)
        {
            var place = peer.DistanceM is { } distance ? $", {distance:0} m away" : "";
            yield return $"Peer {peer.Id}{place}: {peer.Unused ?? $"{peer.SharedRainMm:0.0} mm of shared rain, weight {peer.Weight:0%}"}";
        }

        if (result.Model is { } model)
        {
            yield return $"Model {model.Name}: " + (model.Lenders.Count == 0 ? "no other sensor lends its shape"
                : model.Fits ? $"shape shared with {string.Join(", ", model.Lenders)}" : "the others have another shape");
        }

        if (result.Efficiency is var (efficiency, low, high))
        {
            yield return $"Extinction efficiency: {efficiency:0.00} ({low:0.00} to {high:0.00})";
        }

        if (result.Spread is { } spread)
        {
            yield return $"Spread, {(spread.Stated ? "stated" : result.Model is { LentSpread: true } ? "the model's" : "assumed")}: {spread.Value:0.00} ({spread.Low:0.00} to {spread.High:0.00})";
        }

        if (string.Join(", ", Corrections(result)) is { Length: > 0 } corrections)
        {
            yield return $"Corrected for: {corrections}";
        }

        foreach (var wind in result.WindClasses)
        {
            yield return $"Sensor over gauge at {wind.MeanMPerS,4:0.0} m/s: {wind.Ratio.Value:0.00} ({wind.Ratio.Low:0.00} to {wind.Ratio.High:0.00}), "
                + $"in {wind.RainDepthM * 1e3:0.0} mm";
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

    /// <summary>Such as "the gauge of east through b-7 (60%), its own laser (40%)".</summary>
    public static string ScaleOf(CalibrationResult result) => string.Join(", ", result.Sources.OrderByDescending(source => source.Share).Select(source =>
        (source.Path is [.., var owner] ? $"the {source.Kind.Name()} of {owner}" : $"its own {source.Kind.Name()}")
        + (source.Path.Count > 1 ? $" through {string.Join(" and ", source.Path.SkipLast(1))}" : "")
        + (result.Sources.Count > 1 ? $" ({source.Share:0%})" : "")));

    private static IEnumerable<string> Corrections(CalibrationResult result) => new[]
    {
        result.Splash.Count > 0 ? "splash" : null,
        result.RingDown is { } ringing ? $"ringing of {ringing.TotalMilliseconds:0.#} ms" : null,
        result.AmplitudeStep is { } step ? $"amplitudes in steps of 1/{1 / step:0}" : null,
        result.WaterFilm is { } film ? $"a water film ({Math.Exp(film.LogGainWhenFlooded) - 1:+0%;-0%} of gain when flooded)" : null,
        result.TemperatureGain is { } gain ? $"temperature ({gain.PerK:+0.0%;-0.0%} of gain per K)" : null,
        result.WindThresholds.Count > 0 ? "a threshold that rises with the wind" : null,
    }.OfType<string>();
}
