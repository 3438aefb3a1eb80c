using DisdroNet.Core.Calibration.Physical.Reporting;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>A sentence for a result's reasons.</summary>
/// <param name="IsAssumption">Whether it stands even beside a calibrated verdict.</param>
internal readonly record struct Remark(string Text, bool IsAssumption = false);

/// <summary>Says what a calibration from peers, a model or a maker had to assume, and what would improve it.</summary>
internal static class PoolingAdvice
{
    public const string NoPeerServes = "There is nothing to calibrate against: the station has no reference of its own, and none of its peers can be used yet.";

    // These choose only which advice is given, and are judgements.
    private const double AmpleRainM = 100e-3;
    private const double FarKm = 1.2;
    private const double OddNumberSigmas = 2.5;
    private const double WidePeer = 0.06;

    public static string Mismatch(string model) =>
        $"The sensor's curve has another shape than the other sensors of model '{model}'. It is calibrated alone; check the sensor and its model's name.";

    public static List<Remark> ForMaker(double uncertainty) =>
        [new($"The maker's calibration is taken as good to {Wording.Number(100 * uncertainty)}%, as sensor.sizeUncertainty states.", IsAssumption: true)];

    public static List<Remark> ForPeers(PeerEvidence peers, double rainM)
    {
        var used = peers.Matches.Where((_, i) => peers.Average.Weights[i] > 0).ToList();
        var nearest = used.MinBy(match => match.Separation.Km)!;
        var unplaced = used.Exists(match => match.Rain.Own.Station.DistanceTo(match.Rain.Peer.Station) is null);
        string?[] causes =
        [
            rainM < AmpleRainM ? $"The sensor has shared {Wording.Millimetres(rainM)} of rain with its peers. The band narrows until about 100 mm." : null,
            nearest.Separation.Km > FarKm
                ? $"The nearest peer is {Wording.Number(nearest.Separation.Km)} km away, where drops may differ for good. A peer within 1 km would help." : null,
            used.Count == 1 ? "There is only one peer. A second, on another side, would narrow the band." : null,
            used.Min(match => match.Calibrations.Min(epoch => epoch.Result.Curve!.WidestHalfWidth)) is > WidePeer and var best
                ? $"The best peer is itself good to only ±{Wording.Percent(best)}, and a sensor cannot be better than its peers."
                : null,
            "Peers fix a sensor's scale only as far as their rain is its rain. A gauge of its own would narrow the band most.",
        ];
        string?[] assumptions =
        [
            "The band allows for the usual lasting differences in rain between nearby sites, and not for a sensor under trees, on a roof's edge or in other shelter.",
            used.TrueForAll(match => Math.Abs(match.LogNumber) > OddNumberSigmas * match.Separation.LastingNumber)
                ? $"The sensor counts {Wording.Number(Math.Exp(nearest.LogNumber))} times as many drops as its nearest peer on an equal area. "
                    + "Its sizes allow for that, but its rain and its concentrations follow the count. Check the stated areas, and the site."
                : null,
            unplaced ? "A station has no latitude and longitude, so its peer is taken to be 1 km away. State where both stand." : null,
            peers.IsOfOneStorm && !nearest.Separation.ReportsSizes ? Advice.OneStorm : null,
        ];
        return [.. causes.OfType<string>().Select(text => new Remark(text)), .. assumptions.OfType<string>().Select(text => new Remark(text, IsAssumption: true))];
    }

    /// <summary>The reasons of a result whose curve has been replaced. What was said of the old curve's band may hold no longer.</summary>
    public static List<string> ReasonsFor(CalibrationResult result, List<Remark> remarks)
    {
        var isWide = result.Verdict != Verdict.Calibrated;
        var ofOwn = result.Reasons.Where(reason =>
            Advice.IsAssumption(reason) || SensorRecord.IsAboutSeries(reason) || (isWide && !reason.StartsWith(Advice.NoReference, StringComparison.Ordinal)));
        List<string> reasons =
        [
            .. remarks.Where(remark => isWide && !remark.IsAssumption).Select(remark => remark.Text),
            .. ofOwn,
            .. remarks.Where(remark => remark.IsAssumption && result.Curve is not null).Select(remark => remark.Text),
            .. result is { Curve: not null, Spread.Stated: false, FromSpectra: not true } ? [Advice.UnknownSpread] : Array.Empty<string>(),
        ];
        return [.. reasons.Distinct()];
    }
}
