using DisdroNet.Core.Calibration;
using static DisdroNet.Formats.Products.NetCdf.CfVariables;

namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>The calibrations behind a file's products, each with its whole curve, so that the products can be made again from the peaks.</summary>
internal static class CalibrationVariables
{
    public static IEnumerable<Variable> Of(IReadOnlyList<ProductFeed> stations, bool isNetwork)
    {
        var epochs = stations.SelectMany(station => station.Calibrations).ToList();
        if (epochs.Count == 0)
        {
            return [];
        }

        var each = new Dimension("calibration", epochs.Count);
        var results = epochs.Select(epoch => epoch.Result).ToList();
        return
        [
            .. isNetwork ? Owners(stations, each) : [],
            Times("calibration_start", "Start of the time that the calibration holds for", [each], epochs.Select(epoch => epoch.Period.From)),
            Times("calibration_end", "End of the time that the calibration holds for", [each], epochs.Select(epoch => epoch.Period.To)),
            Choice("calibration_method", "Method", [each], MeaningsOf<CalibrationMethod>(), results.Select(result => (double)result.Method)),
            Choice("calibration_verdict", "Verdict", [each], MeaningsOf<Verdict>(), results.Select(result => (double)result.Verdict)),
            Quantity("calibration_a", "m3", "Coefficient of the nearest law V = a x^gamma", [each], results.Select(result => result.Law?.A)),
            Quantity("calibration_gamma", "1", "Exponent of the nearest law V = a x^gamma", [each], results.Select(result => result.Law?.Gamma)),
            .. Curves(each, [.. results.Select(result => result.Curve?.Points ?? [])]),
        ];
    }

    private static Variable[] Owners(IReadOnlyList<ProductFeed> stations, Dimension each) =>
        [Texts("calibration_station", "Station", [each], stations.SelectMany(station => station.Calibrations.Select(_ => station.Header.Station.Id)))];

    private static IEnumerable<Variable> Curves(Dimension each, List<IReadOnlyList<CurvePoint>> curves)
    {
        var points = new Dimension("calibration_point", curves.Max(curve => curve.Count));
        Variable Column(string name, string units, string longName, Func<CurvePoint, double> value) => Quantity(
            name, units, longName, [each, points],
            curves.SelectMany(curve => Enumerable.Range(0, points.Length).Select(i => i < curve.Count ? value(curve[i]) : (double?)null)));

        return points.Length == 0 ? [] :
        [
            Column("calibration_amplitude", "1", "Amplitude as a fraction of full scale", point => point.Amplitude),
            Column("calibration_diameter", "mm", "Diameter at that amplitude", point => point.DiameterM * ProductVariable.MmPerM),
            Column("calibration_diameter_low", "mm", "Lower edge of the diameter's 95% band", point => point.LowM * ProductVariable.MmPerM),
            Column("calibration_diameter_high", "mm", "Upper edge of the diameter's 95% band", point => point.HighM * ProductVariable.MmPerM),
        ];
    }
}
