using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Calibration.Physical.Screening;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Calibration.Physical.Reporting;

/// <summary>Eq. E18: turns a solution into a curve with its error modes.</summary>
internal static class Band
{
    /// <summary>One standard deviation of ln D from the width of the bins and the like. It only keeps a band from having no width.</summary>
    private const double ModelError = 0.001;

    /// <summary>One standard deviation of ln D for each unit of ln D beyond the measured sizes: what a momentum sensor bends by.</summary>
    private const double ExtrapolationError = 0.06;

    /// <summary>The measured sizes end where only this many drops lie beyond.</summary>
    private const int FewestDropsBeyond = 3;

    /// <summary>The share of the variance between storms that is the sensor's, and so stays with each storm's drops. Nothing tells it, so half.</summary>
    private const double SensorsShareOfStorms = 0.5;

    /// <summary>In the first few millimetres a curve is held back until its band is within ±100%, since it would mislead more than it tells.</summary>
    private const double FirstRainM = 3e-3, WidestFirstHalfWidth = 1;

    /// <summary>Later, or after a fault, it is given unless even the best-known size may be ten times as large, so that no answer is lost.</summary>
    private const double WidestHalfWidth = 9;

    public static bool IsWorthGiving(CalibrationCurve curve, CalibrationResult result) =>
        curve.NarrowestHalfWidth <= WidestHalfWidth && !(result is { RainDepthM: < FirstRainM, Flags: [] } && curve.WidestHalfWidth > WidestFirstHalfWidth);

    public static double Allowed(IEnumerable<Allowance> allowances) => allowances.Aggregate(0.0, (sum, next) => Numeric.Hypot(sum, next.LogSizeSigma));

    public static CalibrationCurve CurveOf(ModelAverage solution, IEnumerable<Allowance> allowances) => CurveOf(
        solution.Fit.Curve, (i, j) => solution.Covariance[i, j], Numeric.Hypot(OfOneStorm(solution.Fit.References[0]), Allowed(allowances)), MeasuredSizes(solution.Fit));

    /// <param name="covarianceOf">Takes two of the curve's places.</param>
    /// <param name="unseen">One further standard deviation of ln D, at every size.</param>
    public static CalibrationCurve CurveOf(ResponseCurve curve, Func<int, int, double> covarianceOf, double unseen, (double SmallestM, double LargestM) measured)
    {
        var (places, diameters, (smallest, largest)) = (curve.Places, CalibrationCurve.StandardDiametersM, measured);
        var logAmplitudes = Numeric.Tabulate(diameters.Count, i => curve.LogAmplitudeOf(diameters[i]));
        var lower = Matrices.Factorise(places.Count, (i, j) => covarianceOf(places[i], places[j])).Factor;
        var modes = new List<IReadOnlyList<double>>();
        for (var mode = 0; mode < places.Count; mode++)
        {
            modes.Add(Array.ConvertAll(logAmplitudes, at => Numeric.Sum(Numeric.Tabulate(places.Count, i => lower[i, mode] * curve.ShapeOf(places[i], at)))));
        }

        modes.Add(Numeric.Tabulate(diameters.Count, _ => Numeric.Hypot(ModelError, unseen)));
        modes.Add(Numeric.Tabulate(diameters.Count, i => ExtrapolationError * Math.Max(0, Math.Log(smallest / diameters[i]))));
        modes.Add(Numeric.Tabulate(diameters.Count, i => ExtrapolationError * Math.Max(0, Math.Log(diameters[i] / largest))));
        return CalibrationCurve.FromErrorModes(Array.ConvertAll(logAmplitudes, Math.Exp), diameters, modes);
    }

    /// <summary>The range of diameters in which the sensor has given amplitudes.</summary>
    public static (double SmallestM, double LargestM) MeasuredSizes(Fit fit) =>
        (fit.Curve.DiameterOf(fit.Problem.Bins.LogThreshold),
            fit.Curve.DiameterOf(Math.Min(fit.Problem.Bins.LogAmplitudeAbove(FewestDropsBeyond), fit.Problem.Bins.LogCeiling)));

    /// <summary>The power law that is nearest over the sizes that the verdict rests on, by least squares on log-log axes.</summary>
    public static PowerLaw NearestPowerLaw(CalibrationCurve curve)
    {
        var points = curve.Points.Where(point => point.DiameterM is >= CalibrationCurve.SmallestJudgedM and <= CalibrationCurve.LargestJudgedM).ToArray();
        var (logA, gamma) = MathNet.Numerics.Fit.Line(
            Array.ConvertAll(points, point => Math.Log(point.Amplitude)), Array.ConvertAll(points, point => Math.Log(Drop.VolumeOf(point.DiameterM))));
        return new PowerLaw(Math.Exp(logA), gamma);
    }

    // The fit knows the mean over storms the better the more there are, but the curve is used on each.
    public static double OfOneStorm(ReferenceFit first)
    {
        var byStorm = first.Conditions.Groups.SumByStorm(first.Conditions.Groups.SumBySpell(first.Conditions.Noise.Weights));
        var inTheFit = Numeric.Dot(byStorm, byStorm) / Numeric.Square(Numeric.Sum(byStorm));
        return first.Agreement.Storms / first.Rain.MeanPower * Math.Sqrt(SensorsShareOfStorms * Math.Max(0, 1 - inTheFit));
    }
}
